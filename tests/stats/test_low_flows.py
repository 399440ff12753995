import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hydromon.stats.low_flows import log_pearson_low, low_flows, yearly_lows

DAYS = pd.date_range("1990-01-01", "2009-12-31")
FIRST = np.datetime64("1990-01-01")


def flows(wettest_day=45):
    noise = np.random.default_rng(0).normal(0, 0.3, 21)[DAYS.year - 1990]
    return pd.Series(np.exp(4 + np.cos((DAYS.day_of_year - wettest_day) / 58.1) + noise), DAYS)


def test_q90_and_q95_are_exceeded_by_that_share_of_the_days():
    days = flows().to_numpy()
    found = low_flows(days, FIRST)
    assert np.mean(days > found["q90"]) == pytest.approx(0.90, abs=0.001)
    assert np.mean(days > found["q95"]) == pytest.approx(0.95, abs=0.001)
    assert found["q7_10"] < found["q95"]


def test_a_year_starts_in_the_wettest_month_and_needs_most_of_its_weeks():
    days = flows(wettest_day=196)
    days["2000-01":"2000-03"] = np.nan
    weeks = days.rolling(7).mean()
    lows = weeks.groupby((DAYS - pd.DateOffset(months=6)).year).min().loc[1990:2008].drop(1999)
    assert yearly_lows(days.to_numpy(), FIRST) == pytest.approx(lows.to_numpy())


@pytest.mark.parametrize("sign", [1, -1])
def test_log_pearson_agrees_with_scipy(sign):
    logs = 3 + sign * np.random.default_rng(1).gamma(3, 0.2, 40)
    fitted = stats.pearson3(stats.skew(logs, bias=False), logs.mean(), logs.std(ddof=1))
    assert log_pearson_low(np.exp(logs), 0.1) == pytest.approx(np.exp(fitted.ppf(0.1)))
    with_dry = np.append(np.exp(logs), [0, 0])
    share = (0.1 - 2 / 42) / (40 / 42)
    assert log_pearson_low(with_dry, 0.1) == pytest.approx(np.exp(fitted.ppf(share)))
    assert log_pearson_low(np.append(with_dry, [0, 0, 0]), 0.1) == 0


def test_a_short_record_gives_only_what_it_can_support():
    days = flows().to_numpy()
    assert list(low_flows(days[: 8 * 365], FIRST)) == ["q90", "q95"]
    assert low_flows(days[: 4 * 365], FIRST) == {}
