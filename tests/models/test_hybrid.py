import numpy as np
import pandas as pd
import pytest

import hydromon
from hydromon.models.base import Record
from hydromon.models.hybrid import Splitter

MONTHS = pd.period_range("2000-03", periods=132, freq="M")
SEASON = 300 + 100 * np.sin(2 * np.pi * MONTHS.month.to_numpy() / 12)
VALUES = SEASON + np.random.default_rng(0).normal(0, 5, 132)


@pytest.mark.parametrize(("window", "count"), [(None, 3), (2, 2), (3, 3), (12, 3)])
def test_the_parts_add_up_to_the_record(window, count):
    record = Record(VALUES, MONTHS[0].ordinal, "flow")
    parts = Splitter.train(record, window).split(record)
    assert len(parts) == count
    assert sum(part.values for part in parts) == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("model", "window"),
    [("ssa-sarima", 3), ("ssa-nnar", 12), ("stl-sarima", None), ("stl-nnar", None)],
)
def test_the_forecasts_of_the_parts_add_up_to_the_season(model, window):
    options = {"window": window} if window else {}
    fitted = hydromon.fit(pd.Series(VALUES, MONTHS)[:-12], model, **options)
    assert fitted.summary["window"] == window
    assert fitted.forecast()["mean"].to_numpy() == pytest.approx(SEASON[-12:], rel=0.04)
