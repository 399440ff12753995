"""Tests that a model's residuals are normal, steady and free of cycles. NaN is a gap."""

import numpy as np
from scipy import stats

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.stats.correlation import periodogram
from hydromon.stats.series import Floats
from hydromon.stats.significance import SIGNIFICANCE, Significance, usable_sample


def shapiro_wilk(residuals: Floats) -> Significance:
    """Rejecting means not normal."""
    return Significance(*map(float, stats.shapiro(usable_sample(residuals, 8))))


def jarque_bera(residuals: Floats) -> Significance:
    """Rejecting means a skewness or kurtosis that is not the normal's."""
    return Significance(*map(float, stats.jarque_bera(usable_sample(residuals, 8))))


def levene(years: Floats) -> Significance:
    """Test, about the medians, that every column has one variance. Rejecting means they differ."""
    groups = [column[np.isfinite(column)] for column in years.T]
    groups = [group for group in groups if len(group) >= 3]
    if len(groups) < 2 or not any(np.ptp(group) for group in groups):
        raise InputError(Message("the test needs two groups of three values, and values that vary"))
    return Significance(*map(float, stats.levene(*groups)))


def cumulative_periodogram(residuals: Floats) -> tuple[Floats, Floats, float]:
    """Frequencies, the share of variance up to each, and how far white noise strays from 2f."""
    count = (len(usable_sample(residuals, 12)) - 1) // 2
    frequencies, shares = periodogram(residuals)
    return frequencies, shares.cumsum(), float(stats.kstwobign.isf(SIGNIFICANCE) / np.sqrt(count))


def bartlett(residuals: Floats) -> Significance:
    """The cumulative periodogram test. Rejecting means that a cycle or persistence is left."""
    frequencies, cumulative, limit = cumulative_periodogram(residuals)
    largest = float(np.abs(cumulative - 2 * frequencies).max())
    scaled = stats.kstwobign.isf(SIGNIFICANCE) * largest / limit
    return Significance(largest, float(stats.kstwobign.sf(scaled)))
