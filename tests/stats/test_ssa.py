import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from hydromon.stats import ssa

TIME = np.arange(251)
SIGNAL = 50 + 0.1 * TIME + 8 * np.sin(2 * np.pi * TIME / 12)
NOISY = SIGNAL + np.random.default_rng(0).normal(size=len(TIME))


@pytest.mark.parametrize("window", [2, 48, 200])
def test_components_add_up_to_the_series(window):
    np.testing.assert_allclose(ssa.reconstruct(NOISY, ssa.decompose(NOISY, window).vectors), NOISY)


@pytest.mark.parametrize("forecast", [ssa.recurrent_forecast, ssa.vector_forecast])
def test_a_signal_of_finite_rank_is_continued_exactly(forecast):
    vectors = ssa.decompose(SIGNAL[:-24], 60).vectors[:, :4]
    np.testing.assert_allclose(forecast(SIGNAL[:-24], vectors, 24), SIGNAL[-24:], rtol=1e-6)


def test_the_vector_forecast_follows_its_textbook_definition():
    window, horizon = 24, 7
    vectors = ssa.decompose(NOISY, window).vectors[:, :3]
    weights, upper = ssa.recurrence(vectors), vectors[:-1]
    projection = upper @ upper.T + (1 - ssa.verticality(vectors)) * np.outer(weights, weights)
    columns = list(sliding_window_view(NOISY, window) @ vectors @ vectors.T)
    for _ in range(horizon + window - 1):
        columns.append(np.append(projection @ columns[-1][1:], weights @ columns[-1][1:]))
    expected = [
        np.mean([columns[time - row][row] for row in range(window)])
        for time in range(len(NOISY), len(NOISY) + horizon)
    ]
    np.testing.assert_allclose(ssa.vector_forecast(NOISY, vectors, horizon), expected)


def test_a_seasonal_pair_is_w_correlated_and_grouped():
    vectors = ssa.decompose(NOISY, 120).vectors[:, :6]
    correlations = ssa.w_correlations(ssa.components(NOISY, vectors), 120)
    assert correlations[1, 2] > 0.95
    assert abs(correlations[0, 1]) < 0.05
    groups = ssa.signal_groups(NOISY, vectors)
    assert groups["seasonal"] == [1, 2]
    assert groups["trend"][0] == 0
