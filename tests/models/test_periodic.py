import numpy as np
import pandas as pd
import pytest

from hydromon.models import fit
from hydromon.models.base import Record
from hydromon.models.periodic import fit_periodic
from tests.support.samples import river


def thomas_fiering(years=200):
    """Stage that remembers the month before from July to December, and not otherwise."""
    shocks = np.random.default_rng(0).normal(size=12 * years)
    for month in range(1, len(shocks)):
        if month % 12 >= 6:
            shocks[month] = 0.9 * shocks[month - 1] + np.sqrt(1 - 0.9**2) * shocks[month]
    return pd.Series(shocks, pd.period_range("1800-01", periods=len(shocks), freq="M"))


@pytest.mark.parametrize(("last", "response", "width"), [("09", 0.9, 1.43), ("02", 0.0, 3.29)])
def test_memory_and_spread_follow_the_season(last, response, width):
    series = thomas_fiering()
    fitted = fit(series, "periodic", variable="stage")
    history = series.loc[: f"1999-{last}"].copy()
    usual = fitted.forecast(1, history=history).iloc[0]
    history.iloc[-1] += 1
    raised = fitted.forecast(1, history=history).iloc[0]
    assert raised["mean"] - usual["mean"] == pytest.approx(response, abs=0.12)
    assert usual["q95"] - usual["q5"] == pytest.approx(width, rel=0.15)


def test_a_lasting_drought_is_remembered_a_year_ahead(rivers):
    river = rivers["58440000"].dropna()
    fitted, drier = fit(river, "periodic"), river.copy()
    drier.iloc[-96:] *= 0.5
    assert fitted.forecast(history=drier)["q50"].iloc[-1] < 0.9 * fitted.forecast()["q50"].iloc[-1]


def test_each_origin_of_a_pass_sees_only_its_past(rivers):
    record = Record(rivers["26100000"].dropna().to_numpy(), 3, "flow")
    periodic = fit_periodic(record.head(300), order=2)
    paths = periodic.paths(record, 300, 12)
    for end in (300, 317, 500):
        np.testing.assert_allclose(paths[end - 300], periodic.paths(record.head(end), end, 12)[0])


def test_a_river_that_has_dried_for_months_is_not_forecast_to_run_next_month():
    flows = river("1960-01", "2019-11")
    flows["2019-07":] = 0
    assert fit(flows, "periodic").forecast(1)["q5"].item() < 0.01 * flows.mean()
