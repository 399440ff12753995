"""Fourier series for monthly statistics, and the tests that choose their terms.

The band and constancy tests are those of Sales (1977), sections III.6 and III.7. Every array of
twelve runs from January to December.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromon.stats import special
from hydromon.stats.series import Floats

HARMONICS = (1, 2, 3, 4, 5, 6)
"""Cycles a year. Twelve values can show no more than six."""

JOINT = 0.95 ** (1 / 12)
"""The confidence each month needs for all twelve intervals to hold together 95% of the time."""

CLOSE = 0.5
"""The monthly confidence for choosing harmonics. A joint band is too wide to rule much out."""

_ANGLES = 2 * np.pi * np.outer(HARMONICS, np.arange(1, 13)) / 12


@dataclass(frozen=True)
class Fourier:
    constant: float
    cos: Floats
    sin: Floats

    @classmethod
    def through(cls, monthly: Floats) -> "Fourier":
        """The six harmonics that pass through twelve monthly values."""
        weights = np.array([2, 2, 2, 2, 2, 1]) / 12
        cos, sin = weights * (np.cos(_ANGLES) @ monthly), weights * (np.sin(_ANGLES) @ monthly)
        return cls(float(monthly.mean()), cos, sin)

    def _waves(self) -> Floats:
        waves: Floats = self.cos[:, None] * np.cos(_ANGLES) + self.sin[:, None] * np.sin(_ANGLES)
        return waves

    def curve(self, harmonics: Sequence[int]) -> Floats:
        """The twelve monthly values that the constant and these harmonics give."""
        curve: Floats = self.constant + self._waves()[np.isin(HARMONICS, harmonics)].sum(axis=0)
        return curve

    def ranked(self) -> list[int]:
        """The harmonics, from the one that explains the most variance to the least."""
        order = np.argsort(-self._waves().var(axis=1), kind="stable")
        return [HARMONICS[position] for position in order]


@dataclass(frozen=True)
class Band:
    """A statistic of each calendar month, with its confidence interval."""

    estimate: Floats
    lower: Floats
    upper: Floats

    @property
    def fourier(self) -> Fourier:
        return Fourier.through(self.estimate)

    def is_constant(self) -> bool:
        """The constancy test: whether one value fits inside all twelve intervals."""
        return bool(self.lower.max() <= self.upper.min())

    def harmonics(self) -> list[int]:
        """The band test: drop the weakest harmonic for as long as the curve stays in the band."""
        fourier = self.fourier
        kept = fourier.ranked()
        while kept and self._holds(fourier.curve(kept[:-1])):
            kept.pop()
        return kept

    def _holds(self, curve: Floats) -> bool:
        rounding = 1e-9 * np.abs(self.estimate).max()
        return bool(((self.lower - rounding <= curve) & (curve <= self.upper + rounding)).all())


def mean_band(years: Floats, confidence: float) -> Band:
    """Monthly means with Student's intervals. `years` has a row a year, NaN for gaps."""
    count = np.isfinite(years).sum(axis=0)
    mean = np.nanmean(years, axis=0)
    error = np.nanstd(years, axis=0, ddof=1) / np.sqrt(count)
    reach = special.stdtrit(count - 1, (1 + confidence) / 2) * error
    return Band(mean, mean - reach, mean + reach)


def variance_band(years: Floats, confidence: float) -> Band:
    """Monthly variances (divisor n) with chi-squared intervals."""
    count = np.isfinite(years).sum(axis=0)
    variance = np.nanvar(years, axis=0)
    squares = count * variance
    tail = (1 - confidence) / 2
    large, small = special.chdtri(count - 1, tail), special.chdtri(count - 1, 1 - tail)
    return Band(variance, squares / large, squares / small)
