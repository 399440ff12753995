"""Neural network autoregression: one hidden layer on lags and seasonal lags of the anomalies."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from hydromon.models.base import Model, Record
from hydromon.models.options import TRANSFORM, whole
from hydromon.models.paths import PathForecaster, learn_spread
from hydromon.stats.anomalies import Seasonality, bridge_gaps, calendar_months
from hydromon.stats.correlation import partial_autocorrelations
from hydromon.stats.neural_net import NeuralNet
from hydromon.stats.series import Floats

MIN_MONTHS = 60
_MAX_LAGS = 12


@dataclass(frozen=True)
class Autoregression:
    normals: Seasonality
    lags: tuple[int, ...]
    network: NeuralNet

    @classmethod
    def train(
        cls, record: Record, *, lags: int | None = None, seasonal_lags: int = 1, hidden: int = 4
    ) -> Self:
        normals = Seasonality.estimate(record.values, record.start)
        anomalies = _anomalies(record, normals)
        recent = range(1, (lags or _linear_order(anomalies)) + 1)
        used = np.array(sorted({*recent, *range(12, 12 * seasonal_lags + 1, 12)}))
        rows = np.flatnonzero(~np.isnan(record.values))
        lagged = np.pad(anomalies, (used[-1], 0))[used[-1] + rows[:, None] - used]
        inputs = np.hstack([lagged, _seasons(record.start, len(record))[rows]])
        network = NeuralNet.train(inputs, anomalies[rows], hidden)
        return cls(normals, tuple(used.tolist()), network)

    def path(self, history: Record, horizon: int) -> Floats:
        """Each month's forecast is an input to the next. Months before the history are normal."""
        lags, reach = np.array(self.lags), self.lags[-1]
        known = np.pad(_anomalies(history, self.normals), (reach, 0))[-reach:]
        anomalies = np.pad(known, (0, horizon))
        for row, season in enumerate(_seasons(history.end, horizon), reach):
            anomalies[row] = self.network(np.concatenate([anomalies[row - lags], season]))
        return self.normals.restore(anomalies[reach:], history.end)

    def summary(self) -> dict[str, Any]:
        return {"lags": self.lags}


def _anomalies(record: Record, normals: Seasonality) -> Floats:
    return normals.standardise(bridge_gaps(record.values, record.start, normals), record.start)


def _seasons(start: int, count: int) -> Floats:
    """The time of year as two inputs: a recession persists more than a wet season does."""
    angles = 2 * np.pi * calendar_months(start, count) / 12
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _linear_order(anomalies: Floats) -> int:
    """The order that the BIC gives a linear autoregression."""
    if not np.ptp(anomalies):
        return 1
    n = len(anomalies)
    gains = -n * np.log1p(-(partial_autocorrelations(anomalies, _MAX_LAGS) ** 2)) - np.log(n)
    return int(gains.cumsum().argmax()) + 1


@dataclass(frozen=True)
class Nnar(PathForecaster):
    autoregression: Autoregression

    def path(self, history: Record, horizon: int) -> Floats:
        return self.autoregression.path(history, horizon)

    def summary(self) -> dict[str, Any]:
        return {"transform": self.transform.summary(), **self.autoregression.summary()}


def fit_nnar(record: Record, *, transform: str = "auto", **shape: int) -> Nnar:
    record.require(MIN_MONTHS, "nnar")
    scale = record.transform(transform)
    scaled = record.transformed(scale)

    def train(part: Record) -> Autoregression:
        return Autoregression.train(part, **shape)

    return Nnar(scale, learn_spread(scaled, train), train(scaled))


MODEL = Model(
    fit_nnar,
    Nnar,
    {
        "transform": TRANSFORM,
        "lags": whole(1, _MAX_LAGS),
        "seasonal_lags": whole(0, 6),
        "hidden": whole(1, 10),
    },
)
