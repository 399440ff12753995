import csv
import io

import numpy as np
import pytest

from hydromon.reports.spreadsheet import csv_bytes


def read_back(*row):
    text = csv_bytes(["x"] * len(row), [row]).decode()
    _, cells = csv.reader(io.StringIO(text, newline=""))
    return cells


@pytest.mark.parametrize("text", ["=1+1", "+55", "-5", "@SUM(A1)", "\t=1", "\r=1"])
def test_text_that_would_run_as_a_formula_gets_an_apostrophe(text):
    assert read_back(text) == [f"'{text}"]


def test_other_text_comes_back_as_it_was():
    row = ["São João", 'a "b", c', "one\r=two", "one\ntwo", "00123"]
    assert read_back(*row) == row


def test_numbers_are_untouched_and_missing_ones_are_empty():
    row = (-5, -0.25, np.float64(-1.5), None, float("nan"))
    assert read_back(*row) == ["-5", "-0.25", "-1.5", "", ""]
