import numpy as np
import pandas as pd
import pytest

from hydromon.errors import InputError, TooShortError
from hydromon.models import fit


@pytest.mark.parametrize(
    ("station", "window", "components", "bias", "mae", "nse"),
    [
        ("56994500", 492, 7, -70.7636, 253.7684, 0.4379),
        ("26100000", 306, 7, -85.0225, 89.7534, 0.6288),
        ("33260000", 288, 6, 15.3274, 15.3274, 0.3706),
        ("22350000", 246, 4, 66.0956, 331.5085, 0.6896),
        ("66260001", 498, 5, -110.6454, 112.5323, 0.5043),
    ],
)
def test_bleidorns_tables(as_published, station, window, components, bias, mae, nse):
    series = as_published[station].dropna()
    if station == "66260001":
        series = series.loc[:"2016-12"]
    fitted = fit(series.iloc[:-12], "ssa", window=window, components=components, transform="none")
    observed = series.iloc[-12:]
    errors = observed - fitted.forecast()["mean"]
    efficiency = 1 - (errors**2).mean() / observed.var(ddof=0)
    assert [errors.mean(), errors.abs().mean(), efficiency] == pytest.approx(
        [bias, mae, nse], abs=0.001
    )


def waves(months):
    time = np.arange(months)
    values = 100 + 30 * np.sin(2 * np.pi * time / 12) + 10 * np.cos(2 * np.pi * time / 6)
    return pd.Series(values, pd.period_range("1980-01", periods=months, freq="M"))


@pytest.mark.parametrize("forecast", ["recurrent", "vector"])
def test_it_finds_level_and_seasons_in_noise_by_itself(forecast):
    noisy = waves(360) + np.random.default_rng(0).normal(0, 4, 360)
    fitted = fit(noisy, "ssa", transform="none", forecast=forecast)
    assert fitted.summary["components"][:5] == [1, 2, 3, 4, 5]
    assert fitted.summary["periods"][:5] == pytest.approx([None, 12, 12, 6, 6], abs=0.5)
    np.testing.assert_allclose(fitted.forecast()["mean"], waves(372).iloc[-12:], atol=3)


def test_a_list_picks_components():
    forecast = fit(waves(240), "ssa", transform="none", window=60, components=[1, 4, 5]).forecast()
    expected = 100 + 10 * np.cos(2 * np.pi * np.arange(12) / 6)
    np.testing.assert_allclose(forecast["mean"], expected, atol=0.5)


def test_a_window_needs_a_longer_record():
    with pytest.raises(TooShortError, match="window of 120 needs at least 132"):
        fit(waves(120), "ssa", window=120)


def test_components_must_leave_something_out():
    with pytest.raises(InputError, match="below the window"):
        fit(waves(120), "ssa", window=12, components=12)
