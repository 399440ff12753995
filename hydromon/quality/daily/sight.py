"""Which days may be seen when a day is judged.

Days are judged in blocks, each against the statistics of its own window. A statistic may be of
anything that looks back under 28 days, and forward no further than each day's own horizon.
"""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from hydromon.quality.panel import Mask
from hydromon.stats.series import Floats, Positions

MEMORY_MONTHS = 12
"""The months before its own on which a day's verdict may depend."""

_YEAR = 365
_YEARS_AROUND = 2


@dataclass(frozen=True)
class Sight:
    block: Positions
    """Each day's block."""
    opens: Positions
    """The first day of each block's window."""
    closes: Positions
    """The day after the last of each block's window."""

    @cached_property
    def floor(self) -> Positions:
        return self.opens[self.block]

    @cached_property
    def horizon(self) -> Positions:
        return self.closes[self.block]

    @cached_property
    def _windows(self) -> Positions:
        days = self.opens[:, None] + np.arange((self.closes - self.opens).max())
        return np.where(days < self.closes[:, None], days, -1)

    def windows(self, values: Floats, blocks: Positions | slice = slice(None)) -> Floats:
        """A row for each block's window, padded with NaN."""
        return np.asarray(np.append(values, np.nan)[self._windows[blocks]])

    def count(self, days: Mask) -> Positions:
        """For each day, how many of these are in its window."""
        return self._totals(days)[self.block]

    def quantiles(self, values: Floats, *levels: float, spare: int = 0) -> Floats:
        """A row a level: for each day, the order statistic of its window, or NaN if it is empty.

        The `spare` largest are never picked, so that a fault does not vouch for itself.
        """
        ordered = np.sort(self.windows(values))
        last = np.maximum(self._totals(~np.isnan(values)) - 1, 0)
        ranks = np.minimum(np.array(levels)[:, None] * last, np.maximum(last - spare, 0))
        picked = ordered[np.arange(len(last)), ranks.astype(np.intp)]
        return np.asarray(picked.take(self.block, axis=1))

    def _totals(self, days: Mask) -> Positions:
        totals = np.concatenate([[0], np.cumsum(days)])
        return np.asarray(totals[self.closes] - totals[self.opens])


def month_by_month(length: int, first: date) -> Sight:
    """A month sees itself and the past. The oldest month remembered is only looked back on."""
    months = np.datetime64(first, "M") + np.arange(length // 28 + 2)
    edges = (months.astype("datetime64[D]") - np.datetime64(first, "D")).astype(np.intp)
    starts = edges[edges < length]
    closes = np.append(starts[1:], length)
    blocks = np.arange(len(starts))
    opens = starts[np.maximum(blocks - MEMORY_MONTHS + 1, 0)]
    return Sight(np.repeat(blocks, closes - starts), opens, closes)


def both_ways(length: int) -> Sight:
    """A year sees the years around it, but no more: gauges, rounding and dams change."""
    starts = np.arange(0, length, _YEAR)
    reach = _YEARS_AROUND * _YEAR
    closes = np.minimum(starts + _YEAR + reach, length)
    return Sight(np.arange(length) // _YEAR, np.maximum(starts - reach, 0), closes)
