import pandas as pd
import pytest

import hydromon
from tests.support.reading import zipped
from tests.support.samples import curve, dated


@pytest.fixture
def read(tmp_path):
    def call(content, **options):
        (tmp_path / "file").write_bytes(content)
        return hydromon.read(tmp_path / "file", **options)

    return call


def test_months_are_dated_their_first(read):
    table = read(b"Mes;Valor\n01/2020;1,5\n02/2020;2,5\n", station=7, variable="stage", unit="m")
    assert table.to_dict("list") == {
        "station": ["7", "7"],
        "variable": ["stage", "stage"],
        "date": [pd.Timestamp("2020-01-01"), pd.Timestamp("2020-02-01")],
        "value": [150, 250],
    }


def test_timed_values_become_screened_days_that_check_takes(read):
    table = read(dated([2] * 30 + [9999] + [2] * 41, step="h"))
    assert table["value"].tolist() == [2, 2, 2]
    assert set(hydromon.check(table.set_index("date")["value"])["quality"]) == {"good"}


def test_a_zip_with_stage_and_its_curve_gives_flow_too(read):
    stage = dated([200, 300], heading="stage (cm)", station="00048000")
    table = read(zipped({"stage.csv": stage, "curve.csv": curve()}))
    assert table.query("variable == 'flow'")["value"].tolist() == [10, 40]


def test_a_bad_row_is_an_error_or_else_a_warning(read):
    content = dated([1, "high", 3])
    with pytest.raises(ValueError, match="line 3: 'high' is not a number"):
        read(content)
    with pytest.warns(UserWarning, match="line 3"):
        assert read(content, skip_bad_rows=True)["value"].tolist() == [1, 3]
