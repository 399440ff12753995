"""A daily series as the tests see it, and what a test finds."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydromon.quality.daily.sight import Sight
from hydromon.quality.panel import Mask
from hydromon.quality.verdicts import Verdicts
from hydromon.stats.series import Floats, Positions
from hydromon.variables import Variable

_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_CODES = np.sort([*_NINES, 888, 888.8, 8888, 8888.8, 32767, 32768, 65535])
# The wettest day on record had 1,825 mm, on Réunion in 1966.
_HIGHEST_DAY = {"rain": 1_900.0}
_ADJACENT = 4
"""Days this far apart, with only gaps between, still speak of each other."""

FEW_CHANGES = 10
"""With fewer changes from day to day in sight, only the gross tests speak."""


class Judgement(NamedTuple):
    verdicts: Verdicts
    expected: Floats | float = np.nan


class Runs(NamedTuple):
    """For each day, what it can see of its run of one value, which gaps do not break."""

    first: Positions
    last: Positions
    length: Positions


@dataclass(frozen=True)
class Days:
    values: Floats
    variable: Variable
    sight: Sight

    @property
    def continuous(self) -> bool:
        """Whether a day follows from the one before, as a river's does and rain does not."""
        return self.variable.aggregation == "mean"

    @cached_property
    def impossible(self) -> Mask:
        lowest, highest = self.variable.plausible
        highest = _HIGHEST_DAY.get(self.variable.name, highest)
        return (self.values < lowest) | (self.values > highest)

    @cached_property
    def coded(self) -> Mask:
        size = np.abs(self.values)
        return np.asarray(_CODES.take(np.searchsorted(_CODES, size), mode="clip") == size)

    @cached_property
    def possible(self) -> Floats:
        return np.where(self.impossible, np.nan, self.values)

    @cached_property
    def sound(self) -> Floats:
        """What other days are judged by: nothing that may be a code or a drop-out.

        Leaving out only the days found false would make each memory reach into an older one.
        """
        doubtful = self.coded | (self.values == 0) & self.continuous
        return np.where(doubtful, np.nan, self.possible)

    @cached_property
    def earlier(self) -> Positions:
        """The last sound day before each, however far, or -1."""
        days = np.where(np.isnan(self.sound), -1, np.arange(len(self.values)))
        return np.append(-1, np.maximum.accumulate(days)[:-1])

    @cached_property
    def later(self) -> Positions:
        """The next sound day in sight, or -1."""
        length = len(self.values)
        days = np.where(np.isnan(self.sound), length, np.arange(length))
        following = np.append(np.minimum.accumulate(days[::-1])[-2::-1], length)
        return np.where(following < self.sight.horizon, following, -1)

    @cached_property
    def previous(self) -> Positions:
        return np.where(np.arange(len(self.values)) - self.earlier <= _ADJACENT, self.earlier, -1)

    @cached_property
    def following(self) -> Positions:
        return np.where(self.later - np.arange(len(self.values)) <= _ADJACENT, self.later, -1)

    @cached_property
    def sides(self) -> tuple[Floats, Floats]:
        """The sound values before and after each day, as far as it can see."""
        earlier = np.where(self.earlier >= self.sight.floor, self.earlier, -1)
        return taken(self.sound, earlier), taken(self.sound, self.later)

    @cached_property
    def levels(self) -> Floats:
        return self.scaled(self.sound)

    def scaled(self, values: Floats) -> Floats:
        """Powers of ten, in which changes compare; the values themselves if zero is arbitrary."""
        return values if self.variable.signed else np.log10(np.where(values > 0, values, np.nan))

    @cached_property
    def beside(self) -> tuple[Floats, Floats]:
        """The levels of the adjacent days."""
        return taken(self.levels, self.previous), taken(self.levels, self.following)

    @cached_property
    def changes(self) -> Floats:
        """How far each level is from the one before."""
        return np.abs(self.levels - self.beside[0])

    @cached_property
    def experience(self) -> Positions:
        """How many changes each day's window holds."""
        return self.sight.count(~np.isnan(self.changes))

    @cached_property
    def usual_and_rare(self) -> Floats:
        """The changes that the station exceeds on one day in ten, and on one in a hundred."""
        return self.sight.quantiles(self.changes, 0.9, 0.99, spare=4)

    @cached_property
    def runs(self) -> Runs:
        known = np.flatnonzero(~np.isnan(self.values))
        seen = self.values[known]
        fresh = np.append(True, seen[1:] != seen[:-1])[: len(known)]
        edges, run = np.append(np.flatnonzero(fresh), len(known)), np.cumsum(fresh) - 1
        block = self.sight.block[known]
        start = np.maximum(edges[run], np.searchsorted(known, self.sight.opens)[block])
        stop = np.minimum(edges[run + 1], np.searchsorted(known, self.sight.closes)[block])
        table = np.zeros((3, len(self.values)), np.intp)
        for row, column in zip(table, (known[start], known[stop - 1], stop - start), strict=True):
            row[known] = column
        return Runs(*table)

    @cached_property
    def between(self) -> Floats:
        """Midway between the adjacent days, or the only one of them."""
        if not self.continuous:
            return np.full(len(self.values), np.nan)
        return midway(taken(self.sound, self.previous), taken(self.sound, self.following))


def midway(before: Floats, after: Floats) -> Floats:
    return np.asarray((np.fmin(before, after) + np.fmax(before, after)) / 2)


def taken(values: Floats, days: Positions) -> Floats:
    """NaN where a day is -1."""
    return np.where(days < 0, np.nan, values[days])
