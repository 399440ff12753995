"""From a chance to a value: the quantile functions of a forecast and of a sample."""

import numpy as np

from hydromon.stats.series import LEVELS, Floats
from hydromon.stats.special import ndtri

_TAIL = LEVELS[0]
_TAIL_STEP = np.log(LEVELS[1] / LEVELS[0])


def forecast_values(quantiles: Floats, chances: Floats, lower: float) -> Floats:
    """A row a month, linear between quantiles so that tied ones, as at zero, keep their chance.

    The tails are exponential; above a `lower` bound, in the logarithm of the distance to it.
    """
    inside = np.array(
        [np.interp(at, LEVELS, row) for row, at in zip(quantiles, chances, strict=True)]
    )
    above = np.log(np.maximum(_TAIL / (1 - chances), 1)) / _TAIL_STEP
    below = np.log(np.maximum(_TAIL / chances, 1)) / _TAIL_STEP
    values = inside + above * (quantiles[:, -1:] - quantiles[:, -2:-1])
    return _lowered(values, quantiles[:, :1], quantiles[:, 1:2], below, lower)


def sample_values(sample: Floats, scores: Floats, lower: float) -> Floats:
    """The values at these normal scores. They pass a sample's extremes, as another record would."""
    ordered = np.sort(sample)
    knots = ndtri((np.arange(len(ordered)) + 0.5) / len(ordered))
    if len(ordered) < 2:
        return np.full(scores.shape, ordered[0])
    # The slope of the outer quarter: that of the last two values is mostly chance.
    inner = max(1, len(ordered) // 4)
    reach = knots[inner] - knots[0]
    above, below = (np.maximum(side * scores - knots[-1], 0) / reach for side in (1, -1))
    values = np.interp(scores, knots, ordered) + above * (ordered[-1] - ordered[-1 - inner])
    return _lowered(values, ordered[0], ordered[inner], below, lower)


def sample_quantiles(sample: Floats, plotting: float) -> Floats:
    """At LEVELS, with rank i at (i - plotting) / (n + 1 - 2 plotting): Weibull's 0, Hazen's 0.5."""
    ranks = LEVELS * (len(sample) + 1 - 2 * plotting) + plotting - 1
    return np.asarray(np.interp(ranks, np.arange(len(sample)), np.sort(sample)))


def _lowered(values: Floats, least: Floats, next_up: Floats, steps: Floats, lower: float) -> Floats:
    """Each value taken so many `steps` down, a step being that from `next_up` to `least`."""
    if np.isinf(lower):
        return values - steps * (next_up - least)
    ratio = np.divide(
        least - lower, next_up - lower, out=np.ones_like(least), where=next_up > lower
    )
    return lower + (values - lower) * ratio**steps
