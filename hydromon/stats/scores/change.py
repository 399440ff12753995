"""One-sided tests of whether a score has risen, allowing for months that resemble the last."""

import math

import numpy as np
from scipy import stats

from hydromon.stats.series import Floats


def mean_rose(before: Floats, after: Floats) -> float:
    """The p-value of Student's test, on as many values as are effectively independent."""
    residuals = _residuals(before, after)
    if not residuals.any():
        return float(after.mean() <= before.mean())
    share = _independent_share(residuals)
    error = residuals.std(ddof=2) * math.sqrt((1 / len(before) + 1 / len(after)) / share)
    freedom = max(share * len(residuals) - 2, 1)
    return float(stats.t.sf((after.mean() - before.mean()) / error, freedom))


def rate_rose(before: Floats, after: Floats) -> float:
    """The p-value of Fisher's exact test on events (0 to 1), thinned in the same way."""
    share = _independent_share(_residuals(before, after))
    table = [[share * part.sum(), share * (1 - part).sum()] for part in (after, before)]
    return float(stats.fisher_exact(np.round(table), alternative="greater").pvalue)


def discoveries(p_values: Floats) -> list[bool]:
    """Which tests stand (Bonferroni): at most one set in twenty has a false one among them."""
    return [bool(p * len(p_values) <= 0.05) for p in p_values]


def _residuals(before: Floats, after: Floats) -> Floats:
    return np.concatenate([before - before.mean(), after - after.mean()])


def _independent_share(residuals: Floats) -> float:
    """Effective sample size over the true one, for a first-order autoregression."""
    if not residuals.any():
        return 1.0
    correlation = float(residuals[1:] @ residuals[:-1] / (residuals @ residuals))
    # Two means were removed, each of which pulls the estimate down.
    correlation += 2 * (1 + 3 * correlation) / len(residuals)
    correlation = min(max(correlation, 0.0), 0.95)
    return (1 - correlation) / (1 + correlation)
