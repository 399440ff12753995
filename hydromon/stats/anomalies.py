"""Departures from the usual value of each calendar month.

`start` is the ordinal of the first value's month, so that `start % 12` is 0 for January.
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
import numpy.typing as npt

from hydromon.stats.series import Floats

Starts = int | npt.NDArray[np.intp]

_SPREAD_FLOOR = 0.25
_PRIOR_YEARS = 3


def calendar_months(start: Starts, count: int) -> npt.NDArray[np.intp]:
    """0 for January to 11 for December, for `count` months in a row; a row for each start."""
    months: npt.NDArray[np.intp] = (np.asarray(start)[..., None] + np.arange(count)) % 12
    return months


@cache
def month_weights(reach: float) -> Floats:
    """How much each calendar month borrows from each other: a bell of this width, in months."""
    apart = (np.subtract.outer(np.arange(12), np.arange(12)) + 6) % 12 - 6
    weights: Floats = np.exp(-0.5 * (apart / reach) ** 2)
    weights.flags.writeable = False
    return weights


@cache
def lead_weights(leads: int, reach: float) -> Floats:
    """How much each lead (a row) borrows from each other: a bell in the logarithm of the lead."""
    position = np.log(np.arange(1, leads + 1))
    weights: Floats = np.exp(-0.5 * (np.subtract.outer(position, position) / reach) ** 2)
    weights /= weights.sum(axis=1, keepdims=True)
    weights.flags.writeable = False
    return weights


def by_year(values: Floats, start: int) -> Floats:
    """A row a year and a column a calendar month, padded with NaN."""
    table = np.full(-(-(start % 12 + len(values)) // 12) * 12, np.nan)
    table[start % 12 : start % 12 + len(values)] = values
    return table.reshape(-1, 12)


@dataclass(frozen=True)
class Seasonality:
    """The mean and standard deviation of each calendar month, from January."""

    mean: Floats
    spread: Floats

    @classmethod
    def estimate(cls, values: Floats, start: int) -> Self:
        """A month never seen lies between its neighbours. No spread is near zero."""
        table = by_year(values, start)
        counts = np.sum(~np.isnan(table), axis=0)
        seen = np.flatnonzero(counts)
        mean = np.interp(np.arange(12), seen, np.nanmean(table[:, seen], axis=0), period=12)
        squares = np.nansum((table - mean) ** 2, axis=0)
        freedom = np.maximum(counts - 1, 0)
        pooled = squares.sum() / freedom.sum() if freedom.any() else np.nanvar(values)
        variance = (squares + _PRIOR_YEARS * pooled) / (freedom + _PRIOR_YEARS)
        floor = max(_SPREAD_FLOOR * np.sqrt(pooled), 1e-9 * np.abs(mean).max(), 1e-12)
        return cls(mean, np.maximum(np.sqrt(variance), floor))

    def standardise(self, values: Floats, start: int) -> Floats:
        months = calendar_months(start, len(values))
        return (values - self.mean[months]) / self.spread[months]

    def restore(self, anomalies: Floats, start: int) -> Floats:
        """Undo `standardise`, for a series or for a table with a row a month."""
        months = calendar_months(start, len(anomalies))
        return (anomalies.T * self.spread[months] + self.mean[months]).T


def bridge_gaps(values: Floats, start: Starts, normals: Seasonality | None = None) -> Floats:
    """Fill each gap with its expectation under an AR(1) of anomalies, given both its ends.

    Given `normals`, it takes many series too: a row and a start for each.
    """
    missing = np.isnan(values)
    if not missing.any():
        return values
    normals = normals or Seasonality.estimate(values, int(start))
    months = calendar_months(start, values.shape[-1])
    mean, spread = normals.mean[months], normals.spread[months]
    anomalies, missing = np.atleast_2d(np.where(missing, 0, (values - mean) / spread), missing)
    earlier, later = anomalies[:, :-1] * ~missing[:, 1:], anomalies[:, 1:] * ~missing[:, :-1]
    sizes = np.vecdot(earlier, earlier) + np.vecdot(later, later) + 1
    memory = np.clip(2 * np.vecdot(earlier, later) / sizes, 0, 0.98)

    rows, gaps = np.nonzero(missing)
    far = 10**6  # An open end is a known value too far away to matter.
    places = np.arange(values.shape[-1])
    before = np.maximum.accumulate(np.where(missing, -far, places), axis=1)[rows, gaps]
    after = np.minimum.accumulate(np.where(missing, far, places)[:, ::-1], axis=1)[rows, ~gaps]
    left, right = memory[rows] ** (gaps - before), memory[rows] ** (after - gaps)
    first, last = (anomalies[rows, at.clip(0, places[-1])] for at in (before, after))
    blend = left * (1 - right**2) * first + right * (1 - left**2) * last
    anomalies[rows, gaps] = blend / (1 - (left * right) ** 2)
    return np.where(np.isnan(values), anomalies.reshape(values.shape) * spread + mean, values)


def fading_mean(values: Floats, half_life: float) -> Floats:
    """Entry t is that of the first t values, from zero, with weights that halve so often."""
    kept, block = 0.5 ** (1 / half_life), int(500 * half_life)
    means = np.zeros(len(values) + 1)
    # As a running sum, in blocks so short that its growing weights cannot overflow.
    for first in range(0, len(values), block):
        part = values[first : first + block]
        growth = np.exp2(np.arange(1, len(part) + 1) / half_life)
        sums = means[first] + (1 - kept) * np.cumsum(part * growth)
        means[first + 1 : first + 1 + len(part)] = sums / growth
    return means
