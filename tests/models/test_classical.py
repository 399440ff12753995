import numpy as np
import pandas as pd
import pytest

import hydromon
from hydromon.errors import InputError

MONTHS = pd.period_range("1990-04", periods=192, freq="M")
TIME = np.arange(1.0, 193)
WAVE = np.cos(2 * np.pi * (MONTHS.month.to_numpy() - 1) / 12)
TRENDS = {
    "linear": 200 + TIME,
    "quadratic": 200 + (TIME - 60) ** 2 / 50,
    "logarithmic": 200 + 40 * np.log(TIME),
    "power": 100 * TIME**0.4,
    "exponential": 100 * np.exp(TIME / 100),
}


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("form", ["additive", "multiplicative"])
def test_finds_and_continues_a_planted_trend_and_form(trend, form):
    values = TRENDS[trend] + 50 * WAVE if form == "additive" else TRENDS[trend] * (1 + WAVE / 4)
    fitted = hydromon.fit(pd.Series(values, MONTHS)[:-12], "classical", transform="none")
    assert (fitted.summary["trend"], fitted.summary["form"]) == (trend, form)
    assert fitted.forecast()["mean"].to_numpy() == pytest.approx(values[-12:], rel=0.005)


def test_a_slow_cycle_is_carried_into_the_forecast_and_fades():
    values = 200 + 50 * WAVE + 40 * np.cos(2 * np.pi * (TIME - 192) / 96)
    fitted = hydromon.fit(pd.Series(values, MONTHS), "classical", transform="none", trend="linear")
    above = fitted.forecast(120)["mean"].to_numpy() - 200 - 50 * WAVE[:120]
    assert above[0] > 25
    assert abs(above[-1]) < 10


@pytest.mark.parametrize("trend", ["moving-average", "exponential-smoothing"])
def test_a_local_trend_follows_a_new_level_in_the_history(trend):
    series = pd.Series(200 + 50 * WAVE + 100 * (TIME > 132), MONTHS)
    fitted = hydromon.fit(series[:120], "classical", transform="none", trend=trend)
    assert fitted.forecast(history=series)["mean"].mean() == pytest.approx(300, rel=0.02)


@pytest.mark.parametrize("options", [{"form": "multiplicative"}, {"trend": "power"}])
def test_ratios_of_negative_stage_are_refused(options):
    with pytest.raises(InputError, match="above zero"):
        hydromon.fit(pd.Series(50 * WAVE - 20, MONTHS), "classical", variable="stage", **options)
