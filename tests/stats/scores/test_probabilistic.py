import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import trapezoid
from scipy.stats import norm
from scores.continuous import quantile_score
from scores.probability import brier_score, crps_for_ensemble

from hydromon.stats.scores import crps, score_pairs
from hydromon.stats.scores.probabilistic import pit_range, pit_share
from hydromon.stats.series import LEVELS

NORMAL = norm.ppf(LEVELS)
OUTCOMES = norm.ppf((np.arange(400) + 0.5) / 400)
FORECASTS = np.tile(NORMAL, (len(OUTCOMES), 1))


def test_crps_integrates_the_quantile_score_of_scores():
    observed = xr.DataArray(OUTCOMES)
    losses = [
        float(quantile_score(xr.full_like(observed, quantile), observed, level))
        for quantile, level in zip(NORMAL, LEVELS, strict=True)
    ]
    area = trapezoid([losses[0], *losses, losses[-1]], [0, *LEVELS, 1])
    assert crps(FORECASTS, OUTCOMES).mean() == pytest.approx(2 * area)


def test_crps_is_within_one_per_cent_of_the_whole_distributions():
    members = xr.DataArray(norm.ppf((np.arange(300) + 0.5) / 300), dims="member")
    exact = crps_for_ensemble(members, xr.DataArray(OUTCOMES), "member")
    assert crps(FORECASTS, OUTCOMES).mean() == pytest.approx(float(exact), rel=0.01)


def test_crps_of_a_certain_forecast_is_its_absolute_error():
    assert crps(np.full((2, 21), 5.0), np.array([2.0, 9.0])) == pytest.approx([3, 4])


@pytest.mark.parametrize("distorted", [FORECASTS * 0.8, FORECASTS * 1.2, FORECASTS + 0.2])
@pytest.mark.parametrize("score", ["crps", "rps"])
def test_the_true_distribution_scores_best(distorted, score):
    honest = score_pairs(FORECASTS, OUTCOMES, FORECASTS)[score].mean()
    assert honest < score_pairs(distorted, OUTCOMES, FORECASTS)[score].mean()


def test_rps_is_the_mean_brier_score_at_the_references_class_limits():
    briers = [
        float(
            brier_score(
                xr.DataArray(norm.cdf(limit - 0.3)), xr.DataArray(1.0 * (limit >= OUTCOMES))
            )
        )
        for limit in norm.ppf([0.1, 0.25, 0.75, 0.9])
    ]
    ours = score_pairs(FORECASTS + 0.3, OUTCOMES, FORECASTS)["rps"]
    assert ours.mean() == pytest.approx(np.mean(briers), rel=0.005)


def test_without_a_reference_only_rps_is_unknown():
    scores = score_pairs(FORECASTS, OUTCOMES, np.full_like(FORECASTS, np.nan))
    assert [name for name, values in scores.items() if np.isnan(values).any()] == ["rps"]


def test_pit_is_the_forecasts_distribution_function():
    low, high = pit_range(FORECASTS, OUTCOMES)
    assert (low == high).all()
    assert high[10:-10] == pytest.approx(norm.cdf(OUTCOMES[10:-10]), abs=0.005)
    assert high[:10].max() < 0.025
    assert high[-10:].min() > 0.975


def test_a_dry_rivers_honest_forecast_has_a_level_histogram():
    low, high = pit_range(np.maximum(FORECASTS, 0), np.maximum(OUTCOMES, 0))
    assert (low[0], high[0]) == (0, 0.5)
    assert pit_share(low, high, np.linspace(0, 1, 11)).mean(axis=0) == pytest.approx([0.1] * 10)


def test_intervals_are_the_central_quantiles():
    scores = score_pairs(100 * LEVELS[None], np.array([1.0]), 100 * LEVELS[None])
    assert scores["median"] == pytest.approx([50])
    for name, bounds in {50: (25, 75), 80: (10, 90), 90: (5, 95), 95: (2.5, 97.5)}.items():
        assert (scores[f"lower{name}"][0], scores[f"upper{name}"][0]) == pytest.approx(bounds)


def test_no_pairs_give_empty_scores():
    scores = score_pairs(FORECASTS[:0], OUTCOMES[:0], FORECASTS[:0])
    assert {values.shape for values in scores.values()} == {(0,)}


@given(st.lists(st.integers(-3, 3), min_size=21, max_size=21), st.integers(-8, 8))
def test_scores_stay_in_range_whatever_the_ties(values, twice_observed):
    quantiles = np.sort(np.array([values], float))
    scores = score_pairs(quantiles, np.array([twice_observed / 2]), NORMAL[None])
    assert 0 <= scores["pit_low"][0] <= scores["pit_high"][0] <= 1
    assert 0 <= scores["rps"][0] <= 1
    assert scores["crps"][0] >= 0
    shares = pit_share(scores["pit_low"], scores["pit_high"], np.linspace(0, 1, 11))
    assert shares.min() >= 0
