"""Departures from the usual value of each calendar month.

`start` is the ordinal of the first value's month, so that `start % 12` is 0 for January.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import numpy.typing as npt

from hydromon.stats.series import Floats

_SPREAD_FLOOR = 0.25
_PRIOR_YEARS = 3


def calendar_months(start: int, count: int) -> npt.NDArray[np.intp]:
    """0 for January to 11 for December, for `count` months in a row."""
    return np.arange(start, start + count) % 12


def month_weights(reach: float) -> Floats:
    """How much each calendar month borrows from each other: a bell of this width, in months."""
    apart = (np.subtract.outer(np.arange(12), np.arange(12)) + 6) % 12 - 6
    weights: Floats = np.exp(-0.5 * (apart / reach) ** 2)
    return weights


def lead_weights(leads: int, reach: float) -> Floats:
    """How much each lead (a row) borrows from each other: a bell in the logarithm of the lead."""
    position = np.log(np.arange(1, leads + 1))
    weights: Floats = np.exp(-0.5 * (np.subtract.outer(position, position) / reach) ** 2)
    weights /= weights.sum(axis=1, keepdims=True)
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


def bridge_gaps(values: Floats, start: int, normals: Seasonality | None = None) -> Floats:
    """Fill each gap with its expectation under an AR(1) of anomalies, given both its ends."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    normals = normals or Seasonality.estimate(values, start)
    anomalies = np.nan_to_num(normals.standardise(values, start))
    pairs = ~(missing[1:] | missing[:-1])
    earlier, later = anomalies[:-1][pairs], anomalies[1:][pairs]
    memory = np.clip(2 * earlier @ later / (earlier @ earlier + later @ later + 1), 0, 0.98)

    gaps = np.flatnonzero(missing)
    far = 10**6  # An open end is a known value too far away to matter.
    known = np.concatenate([[-far], np.flatnonzero(~missing), [far]])
    ends = np.concatenate([[0], anomalies[~missing], [0]])
    after = np.searchsorted(known, gaps)
    left, right = memory ** (gaps - known[after - 1]), memory ** (known[after] - gaps)
    blend = left * (1 - right**2) * ends[after - 1] + right * (1 - left**2) * ends[after]
    anomalies[gaps] = blend / (1 - (left * right) ** 2)
    return np.where(missing, normals.restore(anomalies, start), values)
