"""A record on the scale where its errors are roughly normal, and what can be estimated there."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydromon.quality.record import Mask, Record
from hydromon.quality.seasons import normals, spreads
from hydromon.quality.witnesses import Witnesses, gather_witnesses
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform, power_transform


@dataclass(frozen=True)
class Estimate:
    """On the transformed scale; NaN for a month of which the method can say nothing."""

    centre: Floats
    spread: Floats


@dataclass(frozen=True)
class Evidence:
    record: Record
    transform: Transform
    witnesses: Witnesses | None

    @cached_property
    def scaled(self) -> Floats:
        return self.transform.forward(self.record.values)

    @cached_property
    def usual(self) -> Estimate:
        """What the calendar month alone would lead one to expect."""
        centre = normals(self.scaled)
        return Estimate(centre, spreads(self.scaled - centre, floor=0.4))

    def scores(self, estimate: Estimate) -> Floats:
        """How many standard deviations each value lies above an estimate of every month."""
        return (self.scaled - estimate.centre) / estimate.spread

    def without(self, months: Mask) -> "Evidence":
        return replace(self, record=self.record.without(months))


def gather_evidence(record: Record) -> Evidence:
    """Near logarithms for a river that always runs, nearer square roots the oftener it is dry."""
    transform = Transform()
    if not record.variable.signed:
        dry_share = float(np.mean(record.values[record.known] == 0))
        transform = power_transform(record.values, 0.05 + 0.5 * min(10 * dry_share, 1))
    return Evidence(record, transform, gather_witnesses(record, transform.power))
