"""Fourier series for the monthly mean and variance, and ARMA on what they leave (Sales, 1977)."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from hydromon.models.base import Model, Record
from hydromon.models.options import TRANSFORM, list_of, orders, whole
from hydromon.models.spread import NORMAL_QUANTILES, forecast_table
from hydromon.stats.anomalies import Seasonality, bridge_gaps, by_year
from hydromon.stats.arma import Arima
from hydromon.stats.arma_search import search_arima
from hydromon.stats.harmonics import CLOSE, JOINT, Band, mean_band, variance_band
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform

MIN_MONTHS = 36
_MIN_YEARS = 3
# A truncated Fourier series can dip to zero or below in a dry month.
_VARIANCE_FLOOR = 0.02


@dataclass(frozen=True)
class Cycle:
    """A monthly statistic as a constant plus the chosen harmonics."""

    constant: float
    harmonics: tuple[int, ...]
    cos: Floats
    sin: Floats
    is_constant: bool
    """The constancy test's verdict."""

    @classmethod
    def of(cls, joint: Band, harmonics: list[int]) -> Self:
        fourier, kept = joint.fourier, sorted(set(harmonics))
        rows = np.array(kept, dtype=int) - 1
        return cls(
            fourier.constant, tuple(kept), fourier.cos[rows], fourier.sin[rows], joint.is_constant()
        )


@dataclass(frozen=True)
class Harmonic:
    transform: Transform
    mean: Cycle
    variance: Cycle
    normals: Seasonality
    arma: Arima

    def predict(self, history: Record, horizon: int) -> Floats:
        normals = self.normals
        anomalies = normals.standardise(self.transform.forward(history.values), history.start)
        expected, variances = self.arma.forecast(anomalies, horizon)
        path = normals.restore(expected, history.end)
        upper = normals.restore(expected + np.sqrt(variances), history.end)
        return forecast_table(path, np.outer(upper - path, NORMAL_QUANTILES), self.transform)

    def summary(self) -> dict[str, Any]:
        return {
            "transform": self.transform.summary(),
            "mean": self.mean,
            "variance": self.variance,
            "order": self.arma.orders[:3],
            "coefficients": dict(zip(self.arma.names, self.arma.coefficients, strict=True)),
        }


def complete_years(values: Floats, start: int) -> Floats:
    """`by_year`, with gaps bridged only in calendar months too rare to have a variance."""
    years = by_year(values, start)
    rare = np.isfinite(years).sum(axis=0) < _MIN_YEARS
    return np.where(rare, by_year(bridge_gaps(values, start), start), years)


def fit_harmonic(
    record: Record,
    *,
    transform: str = "auto",
    mean_harmonics: list[int] | None = None,
    variance_harmonics: list[int] | None = None,
    order: list[int] | None = None,
) -> Harmonic:
    record.require(MIN_MONTHS, "harmonic")
    scale = record.transform(transform)
    values = scale.forward(record.values)
    years = complete_years(values, record.start)
    if mean_harmonics is None:
        mean_harmonics = mean_band(years, CLOSE).harmonics()
    if variance_harmonics is None:
        variance_harmonics = variance_band(years, CLOSE).harmonics()
    means, variances = mean_band(years, JOINT), variance_band(years, JOINT)
    floor = max(_VARIANCE_FLOOR * variances.estimate.mean(), (1e-9 * np.nanmax(abs(years))) ** 2)
    spread = np.sqrt(np.maximum(variances.fourier.curve(variance_harmonics), floor or 1e-24))
    normals = Seasonality(means.fourier.curve(mean_harmonics), spread)

    p, q = [range(n, n + 1) for n in (order[0], order[-1])] if order else [range(4), range(4)]
    anomalies = normals.standardise(values, record.start)
    arma = search_arima(anomalies, ranges=(p, q, range(1), range(1))).model
    arma = replace(arma, mean=float(np.nanmean(anomalies)))  # As the study centres them.
    cycles = Cycle.of(means, mean_harmonics), Cycle.of(variances, variance_harmonics)
    return Harmonic(scale, *cycles, normals, arma)


_HARMONICS = list_of(whole(1, 6), empty=True)
MODEL = Model(
    fit_harmonic,
    Harmonic,
    {
        "transform": TRANSFORM,
        "mean_harmonics": _HARMONICS,
        "variance_harmonics": _HARMONICS,
        "order": orders(p=5, q=5) | orders(p=5, d=0, q=5),
    },
)
