import numpy as np
import pandas as pd
import pytest
from scipy import signal
from statsmodels.tsa.holtwinters import ExponentialSmoothing

import hydromon
from hydromon.models.base import Record
from hydromon.models.holt_winters import DAMPING, Smoother

NORMALS = 100 + 30 * np.sin(np.arange(12) * np.pi / 6)
NOISE = np.random.default_rng(0).normal(0, 5, 600)


def test_without_error_memory_it_is_the_textbook_recursion():
    values = np.tile(NORMALS, 10) + NOISE[:120].cumsum()
    theirs = ExponentialSmoothing(
        values,
        trend="add",
        damped_trend=True,
        seasonal="add",
        seasonal_periods=12,
        initialization_method="known",
        initial_level=100,
        initial_trend=0,
        initial_seasonal=NORMALS - 100,
    ).fit(0.4, 0.1, 0.2, DAMPING, optimized=False)
    ours = Smoother(0.4, 0.1, 0.2, 0.0, NORMALS)
    record = Record(values, 0, "stage")
    assert ours.run(record)[0] == pytest.approx(theirs.sse)
    assert ours.path(record, 11) == pytest.approx(theirs.forecast(11))


def test_a_gap_counts_as_lead_time():
    values = np.tile(NORMALS, 5) + NOISE[:60]
    smoother = Smoother(0.3, 0.1, 0.1, 0.6, NORMALS)
    gappy = Record(np.append(values, [np.nan] * 3), 0, "flow")
    assert smoother.path(gappy, 5) == pytest.approx(smoother.path(gappy.head(60), 8)[3:])


def test_tells_a_passing_anomaly_from_a_moving_level():
    def constants(anomalies):
        months = pd.period_range("1960-01", periods=600, freq="M")
        series = pd.Series(np.tile(NORMALS, 50) + anomalies, months)
        return hydromon.fit(series, "holt-winters", variable="stage").summary

    passing = constants(signal.lfilter([1], [1, -0.6], NOISE))
    assert passing["alpha"] < 0.05
    assert passing["rho"] == pytest.approx(0.6, abs=0.1)
    assert constants(NOISE.cumsum())["alpha"] > 0.3
