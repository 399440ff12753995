"""Days that no gauge gave: impossible values, and codes for "missing"."""

import numpy as np

from hydromon.quality.daily.days import Days, Judgement
from hydromon.quality.panel import Mask
from hydromon.quality.verdicts import graded

_FAR_ABOVE = 3
_LEAP = 5
_LEAP_CM = 100


def bounds(days: Days) -> Judgement | None:
    return Judgement(graded(bad=days.impossible), days.between) if days.impossible.any() else None


def sentinel(days: Days) -> Judgement | None:
    """A code such as -999 or 9999, unless the station really does come near such values."""
    if not days.coded.any():
        return None
    values = days.values
    low, high = days.sight.quantiles(np.where(days.coded, np.nan, days.possible), 0, 1)
    same = values[1:] == values[:-1]
    in_sight = np.arange(1, len(values)) < days.sight.horizon[:-1]
    repeated = np.append(False, same) | np.append(same & in_sight, False)
    large = np.abs(values) > 800
    if days.variable.signed:
        margin = np.maximum(high - low, _LEAP_CM)
        far = (values < low - margin) | (values > high + margin)
    else:
        far = values > _FAR_ABOVE * high
    far |= np.isnan(high) & large
    # A flood of 99 is no stranger than one of 98, and nor is a storm.
    telling = repeated | (values < 0) | (values > 9000) & ~np.isnan(high)
    certain = telling | large & ~np.isnan(high) | (values > 20 * high) & (low > 0) & days.continuous
    if days.continuous:
        leaps = _leaps(days)
        bad, suspect = far & certain | leaps & telling, far | leaps & large
    else:
        bad, suspect = far & certain | large & (days.variable.aggregation == "sum"), far & large
    verdicts = graded(bad=days.coded & (bad | days.impossible), suspect=days.coded & suspect)
    return Judgement(verdicts, days.between)


def _leaps(days: Days) -> Mask:
    """Far from the sound days on both sides, wherever else the river has been."""
    values, sides = days.values, days.sides
    low, high = np.fmin(*sides), np.fmax(*sides)
    if days.variable.signed:
        margin = np.maximum(np.abs(values) / 2, _LEAP_CM)
        return np.asarray((values > high + margin) | (values < low - margin))
    return np.asarray((values > _LEAP * high) | (values < low / _LEAP))
