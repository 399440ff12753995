"""A record under test, with what each month was expected to be had it not been seen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydromon.quality.copies import without_echoes
from hydromon.quality.estimators import smoothed
from hydromon.quality.evidence import Evidence, Expectation, gather_evidence
from hydromon.quality.panel import Mask, Panel
from hydromon.quality.regression import regress
from hydromon.quality.seasons import spreads
from hydromon.stats.series import Floats


@dataclass(frozen=True)
class Case(Panel):
    """Each expectation is worked out when a test first asks for it."""

    @cached_property
    def evidence(self) -> Evidence:
        return gather_evidence(without_echoes(self))

    @cached_property
    def from_own_record(self) -> Expectation:
        """From the season and the adjacent months."""
        return self._with_adjacent_months(self.evidence.usual)

    @cached_property
    def from_neighbours(self) -> Expectation:
        """From the neighbours alone; NaN where none has a value."""
        if self.evidence.witnesses is None:
            return Expectation(*np.full((2, len(self.values)), np.nan))
        return regress(self.evidence, self.evidence.witnesses)

    @cached_property
    def from_everything(self) -> Expectation:
        own = self.from_own_record
        if self.evidence.witnesses is None:
            return own
        joint = self._with_adjacent_months(self.from_neighbours)
        better = ~np.isnan(joint.centre) & (joint.spread < own.spread)
        return Expectation(
            np.where(better, joint.centre, own.centre), np.where(better, joint.spread, own.spread)
        )

    @cached_property
    def dry(self) -> Mask:
        """Zeros at a station that has run dry, or all but dry, at other times."""
        zeros: Mask = (self.values == 0) & (not self.variable.signed)
        flowing = self.values[self.values > 0]
        if not zeros.any() or not len(flowing):
            return zeros
        spells = np.count_nonzero(np.diff(zeros[self.known], prepend=False)) / 2
        return zeros & bool(spells > 2 or flowing.min() < 0.05 * np.median(flowing))

    def _with_adjacent_months(self, base: Expectation) -> Expectation:
        """Wild values are left out on a second pass, lest the months beside them look wrong."""
        months, scores = np.arange(len(self.values)), self.evidence.scores(base)
        first = smoothed(base, scores, months, reach=1)
        distances, jumps = np.fmax(np.abs([scores, self.evidence.scores(first)]), 0)
        wild = (distances > 3.5) | (distances > 2) & (jumps > 3) & _peaks(distances + jumps)
        second = smoothed(base, np.where(wild, np.nan, scores), months, reach=2)
        # Errors seen in each calendar month correct the model's idea of its own accuracy.
        accuracy = spreads(self.evidence.scores(second), floor=0.8)
        return Expectation(second.centre, second.spread * accuracy + 1e-9)


def _peaks(sizes: Floats) -> Mask:
    padded = np.concatenate([[0], sizes, [0]])
    return (sizes >= padded[:-2]) & (sizes >= padded[2:])
