import numpy as np
import pandas as pd
import pytest

from hydromon.errors import InputError
from hydromon.models import blending, fit
from hydromon.models.spread import NORMAL_QUANTILES, with_mean
from hydromon.stats.scores.probabilistic import crps
from hydromon.stats.series import QUANTILE_COLUMNS


def replay(series, model, variable="flow"):
    """CRPS and 90% coverage one month ahead, over the last ten years."""
    fitted = fit(series.iloc[:-120], model, variable=variable)
    forecasts = pd.concat(fitted.forecast(1, history=series.iloc[:end]) for end in range(-120, 0))
    observed = series.iloc[-120:]
    score = crps(forecasts[QUANTILE_COLUMNS].to_numpy(), observed.to_numpy()).mean()
    return score, observed.between(forecasts["q5"], forecasts["q95"]).mean()


@pytest.fixture
def river(rivers):
    return rivers["26100000"].dropna()


@pytest.fixture
def rain():
    """No memory, and mostly dry from July to December."""
    index = pd.period_range("1970-01", periods=600, freq="M")
    rng = np.random.default_rng(3)
    wet = rng.random(600) < np.where(index.month <= 6, 1.0, 0.2)
    return pd.Series(wet * rng.gamma(2, np.where(index.month <= 6, 70, 5)), index)


def test_it_beats_climatology_on_a_river_with_honest_intervals(river):
    score, coverage = replay(river, "combined")
    assert score < 0.8 * replay(river, "climatology")[0]
    assert 0.82 < coverage < 0.97


def test_with_no_skill_to_be_had_it_matches_climatology(rain):
    score, _ = replay(rain, "combined", "rain")
    assert score == pytest.approx(replay(rain, "climatology", "rain")[0], rel=0.04)


def test_a_dry_month_is_likely_to_be_exactly_zero(rain):
    september = fit(rain, variable="rain").forecast().iloc[8]
    assert september["q50"] == 0 < september["q97.5"]


def test_five_years_are_enough_and_what_was_dropped_is_recorded(river):
    summary = fit(river.iloc[:60]).summary
    assert set(summary["weights"]) == {"climatology", "periodic", "sarima"}
    assert "ssa needs at least 48 months" in summary["dropped"]["ssa"]
    np.testing.assert_allclose(np.sum(list(summary["weights"].values()), axis=0), 1, atol=0.001)


def test_a_short_record_gets_wider_intervals(river):
    short, long = (fit(series).summary["widening"] for series in (river.iloc[-60:], river))
    assert np.mean(short) > 1.1 * np.mean(long)


def test_a_transform_that_does_not_suit_is_refused(river):
    with pytest.raises(InputError, match="may be negative"):
        fit(river, variable="stage", transform="log")


def test_weights_move_to_the_better_member_lead_by_lead():
    loss = np.array([np.linspace(1, 1.2, 12), np.linspace(1.2, 1, 12)])
    long, short = (blending.weigh(loss, np.array([0.5, 0.5]), origins) for origins in (240, 12))
    assert long[0, 0] > short[0, 0] > 0.5 > short[0, -1] > long[0, -1]


@pytest.mark.parametrize(("true_spread", "lowest", "highest"), [(0.6, 0.7, 0.95), (1.6, 1.1, 1.6)])
def test_calibration_moves_the_width_toward_the_truth(true_spread, lowest, highest):
    observed = np.random.default_rng(0).normal(0, true_spread, (240, 12))
    factors = blending.calibrate(np.tile(NORMAL_QUANTILES, (240, 12, 1)), observed)
    assert ((lowest < factors) & (factors < highest)).all()


def test_the_mean_of_quantiles_is_near_a_skewed_distributions_mean():
    table = with_mean(np.exp(0.8 * NORMAL_QUANTILES)[None])
    assert table[0, 0] == pytest.approx(np.exp(0.8**2 / 2), rel=0.01)
