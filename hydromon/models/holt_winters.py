"""Seasonal exponential smoothing, with a damped trend and autocorrelated errors (Taylor, 2003).

The recursion is written here because a library's cannot step over gaps.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydromon.models.base import Model, Record
from hydromon.models.options import TRANSFORM
from hydromon.models.paths import PathForecaster, learn_spread
from hydromon.stats.anomalies import Seasonality, calendar_months
from hydromon.stats.series import Floats

MIN_MONTHS = 36
DAMPING = 0.9
_FIRST_GUESS = (0.05, 0.0, 0.02, 0.5)
_BOUNDS = ((0, 1), (0, 0.2), (0, 0.5), (0, 0.98))


@dataclass(frozen=True)
class Smoother:
    alpha: float
    """The share of each error that goes to the level."""
    beta: float
    """The share of the level's correction that goes to the trend."""
    gamma: float
    """The share of each error that goes to its month's seasonal term."""
    rho: float
    """The share of an error that the next month repeats."""
    normals: Floats
    """The monthly means, from January, which give the first level and season."""

    def run(self, record: Record) -> tuple[float, float, float, list[float], float]:
        """The sum of squared errors, then the last level, trend, season and error."""
        level = float(self.normals.mean())
        season = (self.normals - level).tolist()
        squares = trend = error = 0.0
        for month, value in enumerate(record.values.tolist(), record.start):
            trend *= DAMPING
            level += trend
            expected = error = self.rho * error
            if not math.isnan(value):
                error = value - level - season[month % 12]
                squares += (error - expected) * (error - expected)
                level += self.alpha * error
                trend += self.alpha * self.beta * error
                season[month % 12] += self.gamma * error
        return squares, level, trend, season, error

    def path(self, history: Record, horizon: int) -> Floats:
        _, level, trend, season, error = self.run(history)
        leads = np.arange(1, horizon + 1)
        seasonal = np.array(season)[calendar_months(history.end, horizon)]
        return np.asarray(
            level + trend * np.cumsum(DAMPING**leads) + seasonal + error * self.rho**leads
        )


def _estimate(record: Record) -> Smoother:
    """The constants with the least squared error one month ahead."""
    from scipy.optimize import minimize

    normals = Seasonality.estimate(record.values, record.start)
    unit = record.observed * float(np.mean(normals.spread**2))

    def smoother(constants: Floats) -> Smoother:
        alpha, beta, gamma, rho = constants.tolist()
        return Smoother(alpha, beta, gamma, rho, normals.mean)

    def loss(constants: Floats) -> float:
        return math.log1p(smoother(constants).run(record)[0] / unit)

    return smoother(minimize(loss, _FIRST_GUESS, method="L-BFGS-B", bounds=_BOUNDS).x)


@dataclass(frozen=True)
class HoltWinters(PathForecaster):
    smoother: Smoother

    def path(self, history: Record, horizon: int) -> Floats:
        return self.smoother.path(history, horizon)

    def summary(self) -> dict[str, Any]:
        names = ("alpha", "beta", "gamma", "rho")
        constants = {name: getattr(self.smoother, name) for name in names}
        return {"transform": self.transform.summary(), **constants}


def fit_holt_winters(record: Record, *, transform: str = "auto") -> HoltWinters:
    record.require(MIN_MONTHS, "holt-winters")
    scale = record.transform(transform)
    scaled = record.transformed(scale)
    return HoltWinters(scale, learn_spread(scaled, _estimate), _estimate(scaled))


MODEL = Model(fit_holt_winters, HoltWinters, {"transform": TRANSFORM})
