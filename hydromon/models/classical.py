"""The textbook decomposition: trend, seasonal indices and cycle, forecast apart and rejoined."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.models.base import Model, Record
from hydromon.models.options import TRANSFORM, one_of
from hydromon.models.paths import PathForecaster, errors_out_of_sample
from hydromon.models.spread import LEADS, Spread, outcomes
from hydromon.stats.anomalies import Seasonality, bridge_gaps, calendar_months
from hydromon.stats.decompositions import seasonal_indices
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform

MIN_MONTHS = 48
_SMOOTHING = 0.1
# By then exponential smoothing has forgotten where it began.
_MEMORY = 120


@dataclass(frozen=True)
class _Curve:
    """A trend that is a polynomial, once time or the values are taken in logs."""

    degree: int = 1
    log_time: bool = False
    log_values: bool = False

    def fit(self, months: Floats, values: Floats) -> Floats:
        target = np.log(values) if self.log_values else values
        return np.asarray(polynomial.polyfit(self._time(months), target, self.degree))

    def at(self, months: Floats, coefficients: Floats) -> Floats:
        height = np.asarray(polynomial.polyval(self._time(months), coefficients))
        return np.asarray(np.exp(height) if self.log_values else height)

    def _time(self, months: Floats) -> Floats:
        return np.log(np.maximum(months, 1)) if self.log_time else months


def _moving_average(values: Floats) -> Floats:
    """The mean of the twelve months up to each, or of as many as there are."""
    sums = np.convolve(values, np.ones(12))[: len(values)]
    return sums / np.minimum(np.arange(1, len(values) + 1), 12)


def _exponential_smoothing(values: Floats) -> Floats:
    weights = (1 - _SMOOTHING) ** np.arange(len(values))
    return np.asarray(np.convolve(values, weights)[: len(values)] / weights.cumsum())


_CURVES = {
    "linear": _Curve(),
    "quadratic": _Curve(degree=2),
    "logarithmic": _Curve(log_time=True),
    "power": _Curve(log_time=True, log_values=True),
    "exponential": _Curve(log_values=True),
}
_SMOOTHERS: dict[str, Callable[[Floats], Floats]] = {
    "moving-average": _moving_average,
    "exponential-smoothing": _exponential_smoothing,
}
TRENDS = (*_CURVES, *_SMOOTHERS)
FORMS = ("additive", "multiplicative")


@dataclass(frozen=True)
class Components:
    """All is on the transformed scale, but multiplicative indices, which scale the originals."""

    transform: Transform
    normals: Seasonality
    trend: str
    form: str
    indices: Floats
    first_month: int
    coefficients: Floats
    persistence: Floats
    """The share of the last year's cycle that is still there at each lead."""

    def path(self, history: Record, horizon: int) -> Floats:
        recent = history.values[-_MEMORY:]
        start = history.end - len(recent)
        adjusted = self.adjust(bridge_gaps(recent, start, self.normals), start)
        trend = self.trend_line(adjusted, start, horizon)
        cycle = np.mean((adjusted - trend[: len(adjusted)])[-12:])
        years, leads = np.divmod(np.arange(horizon), LEADS)
        level = trend[-horizon:] + cycle * self.persistence[leads] * self.persistence[-1] ** years
        season = self.indices[calendar_months(history.end, horizon)]
        return level + season if self.form == "additive" else self._times(level, season)

    def adjust(self, values: Floats, start: int) -> Floats:
        """Take the season out of transformed values."""
        season = self.indices[calendar_months(start, len(values))]
        return values - season if self.form == "additive" else self._times(values, 1 / season)

    def _times(self, values: Floats, factors: Floats) -> Floats:
        return self.transform.forward(self.transform.inverse(values) * factors)

    def trend_line(self, adjusted: Floats, start: int, horizon: int) -> Floats:
        """The trend under these months and over the next `horizon`."""
        if self.trend in _SMOOTHERS:
            return np.pad(_SMOOTHERS[self.trend](adjusted), (0, horizon), "edge")
        months = start - self.first_month + np.arange(1.0, len(adjusted) + horizon + 1)
        return _CURVES[self.trend].at(months, self.coefficients)


def _estimate(record: Record, transform: Transform, trend: str, form: str) -> Components:
    normals = Seasonality.estimate(record.values, record.start)
    values = bridge_gaps(record.values, record.start, normals)
    multiplicative = form == "multiplicative"
    base = transform.inverse(values) if multiplicative else values
    if multiplicative and (record.signed or base.min() <= 0):
        raise InputError(Message("classical: the multiplicative form needs amounts above zero"))
    indices = seasonal_indices(base, record.start, multiplicative=multiplicative)
    parts = Components(
        transform, normals, trend, form, indices, record.start, np.empty(0), np.empty(0)
    )
    adjusted = parts.adjust(values, record.start)
    if curve := _CURVES.get(trend):
        if curve.log_values and adjusted.min() <= 0:
            raise InputError(
                Message("classical: the %(trend)s trend needs values above zero", trend=trend)
            )
        parts = replace(parts, coefficients=curve.fit(np.arange(1.0, len(values) + 1), adjusted))
    rest = adjusted - parts.trend_line(adjusted, record.start, 0)
    return replace(parts, persistence=_persistence(rest))


def _persistence(rest: Floats) -> Floats:
    """At each lead, the regression of what the trend leaves on its mean over the year before."""
    cycle = _moving_average(rest)[11:-1]
    slopes = cycle @ np.nan_to_num(outcomes(rest)[12:]) / (float(cycle @ cycle) or 1)
    return np.asarray(np.clip(slopes, 0, 1))


@dataclass(frozen=True)
class Classical(PathForecaster):
    components: Components

    def path(self, history: Record, horizon: int) -> Floats:
        return self.components.path(history, horizon)

    def summary(self) -> dict[str, Any]:
        parts = self.components
        return {
            "transform": parts.transform.summary(),
            "form": parts.form,
            "trend": parts.trend,
            "trend_coefficients": parts.coefficients,
            "seasonal_indices": parts.indices,
            "cycle_persistence": parts.persistence,
        }


def fit_classical(
    record: Record, *, transform: str = "auto", trend: str | None = None, form: str | None = None
) -> Classical:
    """Of the trends and forms left open, keep the pair with the least error out of sample."""
    record.require(MIN_MONTHS, "classical")
    scale = record.transform(transform)
    scaled = record.transformed(scale)
    candidates, refusals = [], []
    for pair in itertools.product([trend] if trend else TRENDS, [form] if form else FORMS):
        estimate = partial(_estimate, transform=scale, trend=pair[0], form=pair[1])
        try:
            candidates.append((estimate(scaled), errors_out_of_sample(scaled, estimate, refits=5)))
        except InputError as refusal:
            refusals.append(refusal)
    if not candidates:
        raise refusals[0]
    components, errors = min(candidates, key=lambda candidate: np.nanmean(candidate[1] ** 2))
    return Classical(scale, Spread.from_errors(errors, record.end), components)


MODEL = Model(
    fit_classical,
    Classical,
    {"transform": TRANSFORM, "trend": one_of(*TRENDS), "form": one_of(*FORMS)},
)
