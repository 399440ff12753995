"""Whether a month's days bear out its value: they run on from the month before, as a river does."""

import math
from collections.abc import Sequence

import numpy as np

from hydromon.days import Day
from hydromon.variables import Variable

_LEAP = math.log(5)
"""Half of a slipped decimal mark, the least of the wrong units."""
_LAST_DAYS = 5
_LEAST_SHARE, _AGREEING = 0.8, 0.05


def bears_out(value: float, days: Sequence[Day], before: Sequence[Day], variable: Variable) -> bool:
    """A flood may come in a day, but it recedes by degrees. A wrong unit stays, or ends at once."""
    start, own = _good(before[-_LAST_DAYS:])[-1:], _good(days)
    if variable.aggregation != "mean" or not start or len(own) < _LEAST_SHARE * len(days):
        return False
    if not math.isclose(sum(own) / len(own), value, rel_tol=_AGREEING):
        return False
    sizes = np.abs([*start, *own])
    levels = np.log(sizes + (sizes[sizes > 0].min(initial=1) / 2))
    steps = np.diff(levels)
    return bool(steps.min() > -_LEAP) and all(
        levels[at + 1 :].min() < levels[at] + steps[at] / 2 for at in np.flatnonzero(steps > _LEAP)
    )


def _good(days: Sequence[Day]) -> list[float]:
    return [day.value for day in days if day.value is not None and day.quality == "good"]
