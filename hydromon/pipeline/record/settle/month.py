"""A month's value from its days, and whether those days put it in doubt."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from hydromon.days import (
    ACCUMULATED,
    BEYOND_CURVE,
    DUPLICATE,
    EXPIRED_CURVE,
    MISSING_READINGS,
    OFF_THE_GAUGE,
    PROVIDER_DOUBT,
    RAW_ONLY,
    RUNNING_TOTAL,
    Day,
)
from hydromon.pipeline.record.settle.reported import Figure
from hydromon.readings import Completeness
from hydromon.stats.series import Floats
from hydromon.variables import Variable

FALSE_DAY, SUSPECT_DAY = "false-day", "suspect-day"

# One such day puts its month in doubt, whatever its value.
_DOUBTS = (
    *(DUPLICATE, RAW_ONLY, RUNNING_TOTAL, PROVIDER_DOUBT),
    *(OFF_THE_GAUGE, BEYOND_CURVE, EXPIRED_CURVE),
)
_MATTERS, _MATTERS_CM = 0.02, 1
_MOST_UNEXPLAINED = 6


def figure_of(
    days: Sequence[Day], expected: Floats | None, variable: Variable, rules: Completeness
) -> Figure | None:
    """None if the days are too few. `expected` has plausible values for the suspect ones."""
    used = [day for day in days if day.usable]
    covered = len(used) + sum(day.test == ACCUMULATED and day.value is None for day in days)
    needed = {"sum": rules.sum_share, "mean": rules.mean_share, "samples": 0}[variable.aggregation]
    if not used or covered / len(days) < needed:
        return None
    divisor = 1 if variable.aggregation == "sum" else len(used)
    value = math.fsum(day.value or 0 for day in used) / divisor
    [(source, _)] = Counter(day.source for day in used).most_common(1)
    enough = divisor * (_MATTERS_CM if variable.signed else _MATTERS * value)
    # A few readings give a fair mean, so days like that matter only where the month needs them.
    short = sum(day.test == MISSING_READINGS for day in used)
    thin = short and (variable.aggregation == "sum" or (covered - short) / len(days) < needed)
    return Figure(value, source, MISSING_READINGS if thin else _doubt(days, expected, enough))


def is_running_total(days: Sequence[Day]) -> bool:
    """Ten wet days in a row that never fall, and rise, are a counter's."""
    wet = [day.value for day in days if day.value is not None]
    return sum(map(bool, wet)) >= 10 and wet == sorted(wet) and len(set(wet) - {0}) >= 3


def _doubt(days: Sequence[Day], expected: Floats | None, enough: float) -> str | None:
    """A suspect day counts if a plausible value in its place would move the month."""
    marked = [(at, day) for at, day in enumerate(days) if day.test not in ("", MISSING_READINGS)]
    tests = {day.test for _, day in marked if day.quality != "good" or day.value is None}
    if doubt := next((test for test in _DOUBTS if test in tests), None):
        return doubt
    if any(day.quality == "bad" and not day.is_ruled for _, day in marked):
        return FALSE_DAY
    suspects = [(at, day.value or 0) for at, day in marked if day.quality == "suspect"]
    if not suspects or expected is None:
        return None
    places = [at for at, _ in suspects]
    good = {at: day.value or 0 for at, day in enumerate(days) if day.usable and at not in places}
    unexplained = np.isnan(expected[places])
    if unexplained.sum() > _MOST_UNEXPLAINED or not good:
        return SUSPECT_DAY
    between = np.interp(places, list(good), list(good.values()))
    errors = [value for _, value in suspects] - np.where(unexplained, between, expected[places])
    return SUSPECT_DAY if abs(errors.sum()) > enough else None
