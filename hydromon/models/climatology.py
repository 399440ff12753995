"""The quantiles of each calendar month: the reference for skill, and the last fallback."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hydromon.models.base import Ends, Model, Record
from hydromon.models.options import TRANSFORM
from hydromon.stats.anomalies import by_year, calendar_months
from hydromon.stats.series import LEVELS, Floats

MIN_MONTHS = 24
_MIN_SAMPLE = 2
_MONTHS_APART = np.abs((np.subtract.outer(np.arange(12), np.arange(12)) + 6) % 12 - 6)


def monthly_table(record: Record) -> Floats:
    """The mean and the Weibull quantiles of each calendar month, from January.

    A month with too few values of its own takes in those of the months around it.
    """
    years = by_year(record.values, record.start)
    counts = np.sum(~np.isnan(years), axis=0)
    if counts.min() >= _MIN_SAMPLE:
        return _summarised(years.T)
    too_few = (np.arange(6)[:, None, None] >= _MONTHS_APART) @ counts < _MIN_SAMPLE
    near = too_few.sum(axis=0)[:, None] >= _MONTHS_APART
    return _summarised(np.where(near[:, None], years, np.nan).reshape(12, -1))


def _summarised(samples: Floats) -> Floats:
    """Each sample lies along the last axis, among NaN."""
    ordered = np.sort(samples)
    counts = np.sum(~np.isnan(ordered), axis=-1, keepdims=True)
    places = np.minimum(np.maximum(LEVELS * (counts + 1) - 1, 0), counts - 1)
    below = places.astype(int)
    low, high = (np.take_along_axis(ordered, at, -1) for at in (below, below + (places > below)))
    mean = np.nansum(ordered, axis=-1, keepdims=True) / counts
    return np.concatenate([mean, low + (places - below) * (high - low)], axis=-1)


@dataclass(frozen=True)
class Climatology:
    """It has no parameters: each forecast is made from all of the history it is given."""

    def predict(self, history: Record, horizon: int) -> Floats:
        return history.fitted(monthly_table)[calendar_months(history.end, horizon)]

    def replay(self, record: Record, ends: Ends, horizon: int) -> Floats:
        """`predict` from each end, for up to a year: each month from its own earlier years."""
        years = by_year(record.values, record.start)
        targets = record.start % 12 + ends[:, None] + np.arange(horizon)
        first, last = targets.min() // 12, targets.max() // 12
        if np.sum(~np.isnan(years[:first]), axis=0).min() < _MIN_SAMPLE:
            return np.array([self.predict(record.head(end), horizon) for end in ends])
        is_earlier = np.arange(len(years)) < np.arange(first, last + 1)[:, None, None]
        tables = _summarised(np.where(is_earlier, years.T, np.nan))
        replayed: Floats = tables[targets // 12 - first, targets % 12]
        return replayed

    def summary(self) -> dict[str, Any]:
        return {}


def fit_climatology(record: Record, *, transform: str = "auto") -> Climatology:
    """`transform` is accepted as for any model, and changes nothing: ranks do not depend on it."""
    record.require(MIN_MONTHS, "climatology")
    return Climatology()


MODEL = Model(fit_climatology, Climatology, {"transform": TRANSFORM})
