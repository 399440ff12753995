import numpy as np
import pymannkendall
import pytest
from scipy import signal, stats

from hydromon.errors import InputError, TooShortError
from hydromon.stats.stationarity import adf, kpss, pettitt, seasonal_mann_kendall


def persistent(seed, n=480, phi=0.7):
    return signal.lfilter([1], [1, -phi], np.random.default_rng(seed).normal(size=n))


@pytest.mark.parametrize("decimals", [6, 0], ids=["distinct", "tied"])
def test_mann_kendall_and_sens_slope_agree_with_pymannkendall(decimals):
    values = np.round(persistent(1, 240) + np.arange(240) / 200, decimals)
    ours = seasonal_mann_kendall(values.reshape(-1, 12))
    theirs = pymannkendall.correlated_seasonal_test(values)
    assert (ours.statistic, ours.p_value, ours.slope) == pytest.approx(
        (theirs.z, theirs.p, theirs.slope)
    )


def test_mann_kendall_does_not_take_persistence_for_a_trend():
    alarms = [seasonal_mann_kendall(persistent(seed).reshape(-1, 12)) for seed in range(1000)]
    assert 0.02 < np.mean([outcome.rejects for outcome in alarms]) < 0.12


def test_sens_slope_counts_the_years_that_a_gap_spans():
    years = 3.0 * np.arange(30)[:, None] + np.arange(12)
    years[5:20] = years[22, 3] = np.nan
    trend = seasonal_mann_kendall(years)
    assert trend.rejects
    assert trend.slope == pytest.approx(3)


def test_pettitt_is_the_largest_mann_whitney_statistic_over_all_splits():
    values = np.round(persistent(2, 60, 0) + 1.5 * (np.arange(60) >= 25), 1)
    splits = range(1, 60)
    u = [abs(2 * stats.mannwhitneyu(values[:k], values[k:])[0] - k * (60 - k)) for k in splits]
    found = pettitt(values)
    assert (found.statistic, found.position) == (max(u), splits[np.argmax(u)])
    assert found.rejects


def test_pettitt_gives_the_original_papers_example_beside_gaps():
    table = """-1.05 0.96 1.22 0.58 -0.98 -0.03 -1.54 -0.71 -0.35 0.66 0.44 0.91 -0.02 -1.42 1.26
    -1.02 -0.81 1.66 1.05 0.97 2.14 1.22 -0.24 1.60 0.72 -0.12 0.44 0.03 0.66 0.56 1.37 1.66 0.10
    0.80 1.29 0.49 -0.07 1.18 3.29 1.84"""
    found = pettitt(np.insert(np.array(table.split(), float), [3, 3], np.nan))
    assert (found.statistic, found.position) == (232, 17 + 2)
    assert found.p_value == pytest.approx(0.0146, abs=1e-4)


def test_adf_and_kpss_tell_a_random_walk_from_a_stationary_series():
    steady, walk = persistent(3, phi=0.3), persistent(3, phi=1.0)
    steady[40:50] = walk[40:50] = np.nan
    assert (adf(steady).rejects, kpss(steady).rejects) == (True, False)
    assert (adf(walk).rejects, kpss(walk).rejects) == (False, True)


def test_adf_is_the_t_ratio_of_the_lagged_level():
    values = persistent(0)
    line = stats.linregress(values[:-1], np.diff(values))
    assert adf(values).statistic == pytest.approx(line.slope / line.stderr)


@pytest.mark.parametrize(
    "test", [adf, kpss, pettitt, lambda values: seasonal_mann_kendall(values.reshape(-1, 6))]
)
def test_a_short_or_constant_sample_is_refused(test):
    with pytest.raises(TooShortError):
        test(np.arange(6.0))
    with pytest.raises(InputError, match="vary"):
        test(np.full(120, 7.0))
