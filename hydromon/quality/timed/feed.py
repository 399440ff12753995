"""All the timed values of one series as one feed, however the files were cut."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt

from hydromon.quality.panel import Mask
from hydromon.stats.series import Floats
from hydromon.timed import NO_OFFSET, Timed
from hydromon.variables import Variable

Seconds = npt.NDArray[np.int64]

MINUTE, HOUR, DAY = 60, 3600, 86_400
ONCE_A_DAY = 20 * HOUR
"""A step this long is an observer's, whose hour may vary."""
_STEADY_INTERVALS = 6


@dataclass(frozen=True, eq=False)
class Feed:
    """One value an instant, in order of the file's own clock."""

    clock: Seconds
    values: Floats
    grades: npt.NDArray[np.uint8]
    disputed: Mask
    """Where one delivery gave the instant twice, differently."""

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, which: Any) -> "Feed":
        return Feed(self.clock[which], self.values[which], self.grades[which], self.disputed[which])

    @cached_property
    def intervals(self) -> Seconds:
        """To the nearest minute, since loggers' clocks wander. Any under a minute count in full."""
        exact = np.diff(self.clock)
        return np.where(exact < MINUTE, exact, (exact + MINUTE // 2) // MINUTE * MINUTE)

    @cached_property
    def step(self) -> int:
        """The seconds that one value stands for: the steady interval that fills the most time.

        Intervals that only absent rows make are never steady. Where none is, as with readings at
        07:00 and 17:00, it is one of the longer. It is a day at most.
        """
        intervals = self.intervals[self.intervals > 0]
        if not len(intervals):
            return DAY
        steady = intervals[_run_lengths(intervals) >= 3]
        if len(steady) < len(intervals) / 10:
            return min(int(np.quantile(intervals, 0.75, method="higher")), DAY)
        # A logger that is down to a reading a day is failing, and has not changed its pace.
        brief = steady[steady <= 3 * HOUR]
        steady = brief if len(brief) >= len(steady) / 5 else steady
        lengths, counts = np.unique(steady, return_counts=True)
        return min(int(lengths[np.argmax(np.minimum(lengths, DAY) * counts)]), DAY)

    @cached_property
    def spans(self) -> Seconds:
        """The seconds that each value covers. A logger may change its pace for a while."""
        if self.step >= ONCE_A_DAY:
            return np.full(len(self), DAY)
        own_pace = (_run_lengths(self.intervals) >= _STEADY_INTERVALS) & (
            self.intervals <= 3 * HOUR
        )
        whole = own_pace | (self.intervals <= 1.2 * self.step)
        # An hour that the clocks repeat has no interval, and covers a step all the same.
        spans = np.where(whole & (self.intervals > 0), self.intervals, self.step)
        return np.concatenate([[self.step], spans])[: len(self)]


def merged(deliveries: Sequence[Timed], variable: Variable) -> Feed:
    """The latest delivery's word on each instant, unless that is an impossible value.

    Offsets tell instants apart. A time with none is the same as any other that reads the same.
    """
    delivery = np.repeat(np.arange(len(deliveries)), [len(each) for each in deliveries])
    clock, values, offsets, grades = (
        np.concatenate([getattr(each, name) for each in deliveries])
        for name in ("clock", "values", "offsets", "grades")
    )
    clock, naive = clock.astype(np.int64), offsets == NO_OFFSET
    shifts = np.where(naive, 0, offsets).astype(np.int64) * MINUTE
    if naive.any() and not naive.all():
        zoned = np.flatnonzero(~naive)[np.argsort(clock[~naive], kind="stable")]
        nearest = np.minimum(np.searchsorted(clock[zoned], clock[naive]), len(zoned) - 1)
        shifts[naive] = shifts[zoned[nearest]]
    instants = clock - shifts
    order = np.lexsort((delivery, values >= variable.plausible[0], instants))
    last = np.append(np.diff(instants[order]) != 0, True)
    winners = order[last]
    rival = winners[np.cumsum(last) - last]
    clashes = (delivery[order] == delivery[rival]) & (values[order] != values[rival])
    disputed = np.zeros(len(values), bool)
    disputed[rival[clashes]] = True
    return Feed(clock, values, grades, disputed)[winners[np.argsort(clock[winners], kind="stable")]]


def runs_of(mask: Mask) -> npt.NDArray[np.intp]:
    """A row for each run of true values: its start, and the position after its end."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def _run_lengths(values: Seconds) -> npt.NDArray[np.intp]:
    """For each value, how many equal ones lie in a row with it."""
    run = np.cumsum(np.diff(values, prepend=values[:1]) != 0)
    return np.asarray(np.bincount(run)[run])
