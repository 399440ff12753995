"""Whether one forecaster's losses are smaller than another's by more than chance.

Pairs from one origin share their weather, and so do nearby origins. Losses are therefore summed
by origin, whatever the station and lead, and only blocks of origins count as independent.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np
import numpy.typing as npt

from hydromon.stats.series import Floats
from hydromon.stats.special import stdtr, stdtrit

MIN_PAIRS = 12
MIN_ORIGINS = 24
CONFIDENCE = 0.95
_RESAMPLES = 500
# Wet and dry spells last for years: shorter blocks give intervals that are too narrow.
_BLOCKS, _LONGEST_BLOCK = 4, 30


class Estimate(NamedTuple):
    """A value and its confidence interval, each NaN where there are too few pairs for it."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @property
    def judged(self) -> bool:
        return not math.isnan(self.low)

    @property
    def positive(self) -> bool:
        """Whether the whole interval is above zero."""
        return self.low > 0

    @property
    def negative(self) -> bool:
        return self.high < 0


@dataclass(frozen=True)
class Comparison:
    """Two forecasters' losses on the same pairs, totalled for each origin in order."""

    losses: Floats
    rival_losses: Floats
    pairs: int
    block: int

    @classmethod
    def of(
        cls, losses: Floats, rival_losses: Floats, origins: npt.NDArray[np.int64], lead: int
    ) -> Self:
        """`lead` is the longest among the pairs: origins closer than that share months."""
        distinct, position = np.unique(origins, return_inverse=True)
        return cls(
            np.bincount(position, losses).astype(float),
            np.bincount(position, rival_losses).astype(float),
            pairs=len(losses),
            block=max(lead, min(math.ceil(len(distinct) / _BLOCKS), _LONGEST_BLOCK)),
        )

    def skill(self) -> Estimate:
        """One minus the ratio of the losses, with a circular block-bootstrap interval.

        The bootstrap gives the standard error of the ratio's logarithm. Its plain percentiles
        would be too narrow for the few blocks in a river's track record.
        """
        if self.pairs < MIN_PAIRS or not self.rival_losses.sum() > 0:
            return Estimate()
        ratio = float(self.losses.sum() / self.rival_losses.sum())
        if not self._testable:
            return Estimate(1 - ratio)
        counts = _resample_counts(len(self.losses), self.block)
        own, rival = counts @ self.losses, counts @ self.rival_losses
        usable = (own > 0) & (rival > 0)
        error = np.log(own[usable] / rival[usable]).std() if usable.any() else 0.0
        factor = math.exp(stdtrit(self._freedom, (1 + CONFIDENCE) / 2) * self._inflation * error)
        return Estimate(1 - ratio, 1 - ratio * factor, 1 - ratio / factor)

    def diebold_mariano(self) -> tuple[float, float]:
        """The statistic, negative when the losses are smaller, and its two-sided p-value.

        The variance has Bartlett weights over one block, which keep it positive.
        """
        differences = self.losses - self.rival_losses
        if not self._testable:
            return math.nan, math.nan
        windows = np.convolve(differences - differences.mean(), np.ones(self.block))
        error = math.sqrt(windows @ windows / self.block) * self._inflation
        if not error:
            return math.nan, math.nan
        statistic = float(differences.sum()) / error
        return statistic, float(2 * stdtr(self._freedom, -abs(statistic)))

    @property
    def _testable(self) -> bool:
        return len(self.losses) >= max(MIN_ORIGINS, 2 * self.block)

    @property
    def _freedom(self) -> float:
        """Overlapping blocks are worth one and a half times as many separate ones."""
        return 1.5 * (len(self.losses) / self.block - 1)

    @property
    def _inflation(self) -> float:
        """Blocks vary less about their own record's mean than about the true one."""
        return math.sqrt(len(self.losses) / (len(self.losses) - self.block))


@lru_cache(maxsize=32)
def _resample_counts(origins: int, block: int) -> Floats:
    """How often each resample (a row) draws each origin. Seeded, so that audits repeat."""
    starts = np.random.default_rng(0).integers(origins, size=(_RESAMPLES, -(-origins // block)))
    drawn = (starts[..., None] + np.arange(block)).reshape(_RESAMPLES, -1)[:, :origins] % origins
    cells = drawn + origins * np.arange(_RESAMPLES)[:, None]
    counts = np.bincount(cells.ravel(), minlength=_RESAMPLES * origins)
    return counts.reshape(_RESAMPLES, origins).astype(float)
