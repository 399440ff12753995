import numpy as np
import pytest
from statsmodels.tsa.seasonal import seasonal_decompose

from hydromon.stats.decompositions import classical, seasonal_indices, stl

TIME = np.arange(240)
WAVE = np.sin(2 * np.pi * TIME / 12)
VALUES = 100 + TIME / 4 + 20 * WAVE + np.random.default_rng(0).normal(size=240)


@pytest.mark.parametrize(("form", "tolerance"), [("additive", 1e-9), ("multiplicative", 0.003)])
def test_the_classical_parts_agree_with_statsmodels(form, tolerance):
    ours = classical(VALUES, 7, multiplicative=form == "multiplicative")
    theirs = seasonal_decompose(VALUES, form, period=12)
    np.testing.assert_allclose(ours.trend, theirs.trend)
    np.testing.assert_allclose(ours.seasonal, theirs.seasonal, atol=tolerance)
    np.testing.assert_allclose(ours.rest, theirs.resid, atol=tolerance)


def test_one_flood_hardly_moves_a_multiplicative_index():
    flooded = np.where(TIME == 100, 3 * VALUES, VALUES)
    usual = seasonal_indices(VALUES, 0, multiplicative=True)
    assert seasonal_indices(flooded, 0, multiplicative=True) == pytest.approx(usual, abs=0.02)


def test_stl_recovers_a_planted_trend_and_season():
    parts = stl(VALUES)
    assert parts.trend + parts.seasonal + parts.rest == pytest.approx(VALUES)
    assert np.std(parts.trend - TIME / 4) < 0.5
    assert parts.seasonal == pytest.approx(20 * WAVE, abs=1)
