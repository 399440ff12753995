"""A record on the scale where its errors are roughly normal, and what can be estimated there."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydromon.quality.panel import Mask, Panel
from hydromon.quality.seasons import normals, spreads
from hydromon.quality.witnesses import Witnesses, gather_witnesses
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform, power_transform


@dataclass(frozen=True)
class Expectation:
    """On the transformed scale; NaN for a month of which the method can say nothing."""

    centre: Floats
    spread: Floats


@dataclass(frozen=True)
class Evidence:
    panel: Panel
    transform: Transform
    witnesses: Witnesses | None

    @cached_property
    def scaled(self) -> Floats:
        return self.transform.forward(self.panel.values)

    @cached_property
    def usual(self) -> Expectation:
        """What the calendar month alone would lead one to expect."""
        centre = normals(self.scaled)
        return Expectation(centre, spreads(self.scaled - centre, floor=0.4))

    def scores(self, estimate: Expectation) -> Floats:
        """How many standard deviations each value lies above an estimate of every month."""
        return (self.scaled - estimate.centre) / estimate.spread

    def without(self, months: Mask) -> "Evidence":
        return replace(self, panel=self.panel.without(months))


def gather_evidence(panel: Panel) -> Evidence:
    """Near logarithms for a river that always runs, nearer square roots the oftener it is dry."""
    transform = Transform()
    if not panel.variable.signed:
        dry_share = float(np.mean(panel.values[panel.known] == 0))
        transform = power_transform(panel.values, 0.05 + 0.5 * min(10 * dry_share, 1))
    return Evidence(panel, transform, gather_witnesses(panel, transform.power))
