import numpy as np
import pytest
from scipy.signal import lfilter

from hydromon.stats.anomalies import Seasonality, bridge_gaps, fading_mean


def test_normals_are_by_calendar_month_whatever_the_start():
    values = np.arange(5, 65) % 12 + 0.0
    values[values == 3] = np.nan
    np.testing.assert_allclose(Seasonality.estimate(values, start=5).mean, np.arange(12))


def test_a_month_that_never_varies_still_has_a_spread():
    values = np.random.default_rng(0).normal(size=1200)
    values[::12] = 0
    assert Seasonality.estimate(values, 0).spread[0] > 0.2


def test_a_gap_is_bridged_by_its_conditional_expectation():
    values = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=24_000))
    values[99:102] = 2.0, np.nan, 3.0
    values[-2:] = 2.0, np.nan
    bridged = bridge_gaps(values, 0)
    assert bridged[[100, -1]] == pytest.approx([0.8 / (1 + 0.8**2) * 5, 0.8 * 2], abs=0.08)
    np.testing.assert_array_equal(bridged[:100], values[:100])


@pytest.mark.parametrize("half_life", [0.5, 2, 96])
def test_a_fading_mean_is_the_plain_recursion_however_long_the_record(half_life):
    values, kept = np.random.default_rng(0).normal(size=3000), 0.5 ** (1 / half_life)
    expected = [0, *lfilter([1 - kept], [1, -kept], values)]
    np.testing.assert_allclose(fading_mean(values, half_life), expected, atol=1e-12)
