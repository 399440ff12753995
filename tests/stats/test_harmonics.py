import numpy as np
import pandas as pd
import pytest

from hydromon.stats.harmonics import CLOSE, HARMONICS, JOINT, Fourier, mean_band, variance_band


@pytest.fixture(scope="module")
def logs(test_data):
    """Salto Osório, 1941-1970, a row a year."""
    flows = pd.read_csv(test_data / "salto_osorio.csv")["value"].to_numpy()
    return np.log(flows[:360]).reshape(30, 12)


def test_the_mean_has_the_published_fourier_coefficients(logs):
    fourier = mean_band(logs, JOINT).fourier
    assert fourier.constant == pytest.approx(6.599, abs=1e-3)
    assert fourier.cos == pytest.approx([0.092, -0.066, -0.165, 0.021, -0.004, 0.009], abs=1e-3)
    assert fourier.sin == pytest.approx([-0.098, -0.062, -0.095, 0.034, -0.012, 0], abs=1e-3)


def test_the_variance_has_the_published_fourier_coefficients(logs):
    fourier = variance_band(logs, JOINT).fourier
    assert fourier.constant == pytest.approx(0.413, abs=1e-3)
    assert fourier.cos == pytest.approx([-0.121, -0.013, 0.011, -0.022, 0.040, -0.014], abs=1e-3)
    assert fourier.sin == pytest.approx([-0.139, 0.061, 0.007, -0.086, 0.022, 0], abs=1e-3)


def test_the_close_band_picks_the_published_harmonics_and_the_joint_band_does_not(logs):
    assert mean_band(logs, CLOSE).harmonics() == [3, 1, 2]
    assert variance_band(logs, CLOSE).harmonics() == [1, 4, 2, 5]
    assert mean_band(logs, JOINT).harmonics() == [3]
    assert variance_band(logs, JOINT).harmonics() == []


def test_all_six_harmonics_pass_through_the_twelve_values():
    monthly = np.random.default_rng(0).normal(size=12)
    assert Fourier.through(monthly).curve(HARMONICS) == pytest.approx(monthly)


def test_the_tests_find_a_planted_season_beside_gaps():
    years = np.random.default_rng(1).normal(size=(60, 12))
    years[10:14] = years[30, 2] = np.nan
    seasonal = years + 2 * np.cos(2 * np.pi * 2 * np.arange(12) / 12)
    assert mean_band(years, JOINT).is_constant()
    assert not mean_band(seasonal, JOINT).is_constant()
    assert mean_band(seasonal, JOINT).harmonics() == [2]
    assert variance_band(seasonal, JOINT).is_constant()
    assert not variance_band(years * np.linspace(1, 3, 12), JOINT).is_constant()


def test_a_constant_record_needs_no_harmonic():
    assert mean_band(np.full((5, 12), 0.1), CLOSE).harmonics() == []
