"""What every registered model promises."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

from hydromon.errors import InputError, TooShortError
from hydromon.models import MODELS, fit, load
from hydromon.stats.series import FORECAST_COLUMNS, QUANTILE_COLUMNS

pytestmark = pytest.mark.parametrize("model", MODELS)


def river(months=132, start="1990-05"):
    """Wettest in February, about seven times as wet as August, with anomalies that linger."""
    index = pd.period_range(start, periods=months, freq="M")
    shocks = np.random.default_rng(1).normal(0, 0.15, months)
    anomalies = np.convolve(shocks, 0.6 ** np.arange(24))[:months]
    season = np.cos(2 * np.pi * (index.month.to_numpy() - 2) / 12)
    return pd.Series(100 * np.exp(season + anomalies), index)


@cache
def fitted_river(model):
    return fit(river(), model)


def assert_sound(forecast, series, lower=0.0):
    assert list(forecast.columns) == FORECAST_COLUMNS
    assert forecast.index.equals(pd.period_range(series.index[-1] + 1, periods=len(forecast)))
    assert np.isfinite(forecast.to_numpy()).all()
    assert (np.diff(forecast[QUANTILE_COLUMNS]) >= 0).all()
    assert (forecast.to_numpy() >= lower).all()
    assert forecast["mean"].abs().max() <= 3 * series.abs().max()


def assert_follows_seasons(forecast):
    by_month = forecast["q50"].groupby(forecast.index.month).mean()
    assert by_month.idxmax() in (1, 2, 3)
    assert by_month.idxmin() in (7, 8, 9)


@pytest.mark.parametrize("horizon", [1, 12, 102])
def test_any_horizon(model, horizon):
    forecast = fitted_river(model).forecast(horizon)
    assert len(forecast) == horizon
    assert_sound(forecast, river())
    assert (forecast["q5"] < forecast["q95"]).all()
    assert forecast["mean"].between(forecast["q2.5"], forecast["q97.5"]).all()
    np.testing.assert_allclose(forecast.iloc[0], fitted_river(model).forecast().iloc[0])


def test_a_record_may_start_in_any_month(model):
    assert_follows_seasons(fitted_river(model).forecast())
    assert_follows_seasons(fit(river(125, "1961-11"), model).forecast())


@pytest.mark.parametrize("skipped", [0, 7, 139])
def test_history_may_have_grown_and_start_elsewhere(model, skipped):
    history = river(140).iloc[skipped:]
    forecast = fitted_river(model).forecast(history=history)
    assert_sound(forecast, river(140))
    if len(history) > 12:
        assert_follows_seasons(forecast)


def test_gaps_at_the_end_count_as_lead_time(model):
    late = river(135)
    late.iloc[-3:] = np.nan
    fitted = fitted_river(model)
    pd.testing.assert_frame_equal(fitted.forecast(9, history=late), fitted.forecast(12).iloc[3:])


def test_forty_per_cent_missing(model):
    series = river(216)
    series[np.random.default_rng(2).random(len(series)) < 0.4] = np.nan
    series.iloc[:2] = series.iloc[60:80] = series.iloc[-1:] = np.nan
    forecast = fit(series, model, variable="turbidity").forecast()
    assert_sound(forecast, series)
    assert_follows_seasons(forecast)


def test_a_river_that_runs_dry(model):
    series = (river() - 80).clip(lower=0)
    forecast = fit(series, model).forecast()
    assert_sound(forecast, series)
    assert forecast["q50"][forecast.index.month == 8].item() < 0.1 * series.mean()


@pytest.mark.parametrize("level", [0.0, 42.5])
def test_a_constant_series(model, level):
    fitted = fit(river() * 0 + level, model)
    np.testing.assert_allclose(fitted.forecast(24), level, rtol=1e-3, atol=1e-3)
    json.dumps(fitted.summary, allow_nan=False)


def test_negative_stage(model):
    series = 100 * np.log(river()) - 700
    forecast = fit(series, model, variable="stage").forecast()
    assert_sound(forecast, series, lower=-np.inf)
    assert_follows_seasons(forecast)
    assert (forecast["q50"] < 0).all()


def test_a_short_record_is_told_what_it_needs(model):
    with pytest.raises(TooShortError, match=r"needs at least \d+ months.* has 18"):
        fit(river(18), model)


def test_an_unknown_option_is_refused(model):
    with pytest.raises(InputError, match=r"no option 'colour'.*transform"):
        fit(river(), model, colour="blue")


def test_json_round_trip_is_exact(model):
    fitted = fitted_river(model)
    # A JSONB column gives keys back in an order of its own.
    loaded = load(json.dumps(json.loads(fitted.to_json()), sort_keys=True))
    assert loaded.model == model
    assert loaded.summary == fitted.summary == json.loads(json.dumps(fitted.summary))
    for history in (None, river(150)):
        expected = fitted.forecast(history=history)
        pd.testing.assert_frame_equal(loaded.forecast(history=history), expected, check_exact=True)


def test_same_input_same_output(model):
    series = river()
    assert fit(series.to_timestamp(), model).to_json() == fitted_river(model).to_json()
    pd.testing.assert_series_equal(series, river())
