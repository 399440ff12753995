"""Hide known values and estimate them, to learn which method is best and how far it errs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydromon.quality.estimators import ESTIMATORS
from hydromon.quality.evidence import Evidence
from hydromon.quality.panel import Mask
from hydromon.stats.series import Floats

_RUN_LENGTHS = (1, 2, 6, 1, 3, 1, 9)
_FOLDS = 5
_MOST_FOLDS = 3
_ENOUGH_HIDDEN = 110
_NORMAL_95 = 1.645


@dataclass(frozen=True)
class FillTrial:
    """One method's errors on the hidden months; NaN where it could say nothing."""

    errors: Floats
    """Absolute, in the variable's unit."""
    scores: Floats
    """Truth minus estimate, in the method's own standard deviations."""

    def error_beside(self, other: "FillTrial") -> float:
        """This method's error as a share of the other's, over the months that it answered."""
        answered = ~np.isnan(self.errors)
        theirs = other.errors[answered].sum()
        return float(self.errors[answered].sum() / theirs) if theirs > 0 else 1.0

    def interval(self) -> tuple[float, float]:
        """Standard deviations below and above that hold 90%; few errors lean on a normal law."""
        scores = self.scores[~np.isnan(self.scores)]
        count = len(scores)
        spread = np.sqrt((np.minimum(scores**2, 25).sum() + 5) / (count + 5))
        normal = np.array([-1, 1]) * _NORMAL_95 * spread * (1 + 2 / (count + 5))
        seen = np.quantile(scores, [0.05, 0.95], method="weibull") if count >= 20 else normal
        low, high = (count * seen + 100 * normal) / (count + 100)
        return min(low, 0), max(high, 0)


def try_methods(evidence: Evidence, methods: Sequence[str]) -> dict[str, FillTrial]:
    outcomes: dict[str, list[Floats]] = {method: [] for method in methods}
    for hidden in _hidings(evidence.panel.known):
        months, rest = np.flatnonzero(hidden), evidence.without(hidden)
        for method in methods:
            estimate = ESTIMATORS[method](rest, months)
            errors = evidence.panel.values[months] - evidence.transform.inverse(estimate.centre)
            scores = (evidence.scaled[months] - estimate.centre) / estimate.spread
            outcomes[method].append(np.array([np.abs(errors), scores]))
    return {method: FillTrial(*np.hstack(folds)) for method, folds in outcomes.items()}


def _hidings(known: Mask) -> Iterator[Mask]:
    """A fifth of the known months at a time, in runs like real gaps, until there are enough."""
    months = np.flatnonzero(known)
    runs = np.repeat(np.arange(len(months)), np.resize(_RUN_LENGTHS, len(months)))[: len(months)]
    for fold in range(min(_MOST_FOLDS, -(-_ENOUGH_HIDDEN * _FOLDS // len(months)))):
        hidden = np.zeros(len(known), bool)
        hidden[months[runs % _FOLDS == fold]] = True
        yield hidden
