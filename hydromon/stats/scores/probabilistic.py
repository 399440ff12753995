"""Scores of quantile forecasts: a row of `quantiles` for each pair, a column for each of LEVELS."""

import numpy as np
import numpy.typing as npt

from hydromon.stats.classes import CUTS, probability_below
from hydromon.stats.series import LEVELS, PERCENTS, Floats

INTERVALS = (50, 80, 90, 95)
_ROUNDING = 1e-12
_CLASS_LIMITS = np.searchsorted(LEVELS, CUTS)
# Each level stands for the probabilities nearer to it than to any other.
_WEIGHTS = np.diff([0, *(LEVELS[:-1] + LEVELS[1:]) / 2, 1])


def score_pairs(quantiles: Floats, observed: Floats, reference: Floats) -> dict[str, Floats]:
    """All that an audit needs to know of each forecast and its outcome.

    `reference` is the climatology forecast from the same origin, which sets the classes.
    """
    pit_low, pit_high = pit_range(quantiles, observed)
    scores = {
        "crps": crps(quantiles, observed),
        "pit_low": pit_low,
        "pit_high": pit_high,
        "rps": rps(quantiles, observed, reference[:, _CLASS_LIMITS]),
        "median": quantiles[:, PERCENTS.index(50)],
    }
    for percent in INTERVALS:
        scores[f"lower{percent}"] = quantiles[:, PERCENTS.index(50 - percent / 2)]
        scores[f"upper{percent}"] = quantiles[:, PERCENTS.index(50 + percent / 2)]
    return scores


def crps(quantiles: Floats, observed: Floats) -> Floats:
    """Continuous ranked probability score: twice the pinball loss, integrated over the levels.

    It is in the variable's unit, and equals the absolute error of a forecast with no spread.
    """
    error = observed[..., None] - quantiles
    return np.asarray(2 * (error @ (LEVELS * _WEIGHTS) - np.minimum(error, 0) @ _WEIGHTS))


def pit_range(quantiles: Floats, observed: Floats) -> tuple[Floats, Floats]:
    """The forecast's probabilities of less than the outcome, and of no more than it.

    They differ only where the forecast gives that very value a chance, as with a dry river's zero.
    """
    outcomes = observed[:, None]
    high = _below(quantiles, outcomes, inclusive=True)[:, 0]
    low, tied = high.copy(), (quantiles == outcomes).any(axis=1)
    low[tied] = _below(quantiles[tied], outcomes[tied], inclusive=False)[:, 0]
    return np.minimum(low, high), high


def pit_share(low: Floats, high: Floats, edges: Floats) -> Floats:
    """The share of each pair (a row) in each bin of PIT, a range being spread evenly over itself.

    `edges` run from 0 to 1.
    """
    width = np.maximum(high - low, _ROUNDING)[:, None]
    below = ((edges[1:-1] - low[:, None]) / width).clip(0, 1)
    return np.diff(below, prepend=0.0, append=1.0)


def covered(lower: Floats, upper: Floats, observed: Floats) -> npt.NDArray[np.bool_]:
    return (lower <= observed) & (observed <= upper)


def rps(quantiles: Floats, observed: Floats, limits: Floats) -> Floats:
    """Ranked probability score: the mean Brier score of staying at or below each class limit."""
    briers = (_below(quantiles, limits, inclusive=True) - (observed[:, None] <= limits)) ** 2
    return np.asarray(briers.mean(axis=1))


def _below(quantiles: Floats, values: Floats, *, inclusive: bool) -> Floats:
    """Read each row's probabilities as the bulletin does, so that what is published is scored."""
    found = probability_below(quantiles, values, inclusive=inclusive)
    return np.where(np.isnan(values), np.nan, found)
