"""A table whose only date is the first of a month: that whole month, or the start of a feed?

Its reading holds the value twice, as the figure and as the first day, and what comes later decides.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydromon.readings import MIDNIGHT, UNSTATED, Reading, left_open
from hydromon.timed import Timed
from hydromon.variables import VARIABLES


def decided(deliveries: Sequence[Sequence[Reading]]) -> Sequence[Sequence[Reading]]:
    """Each is a day if the month's other days only came after it; otherwise it is the month."""
    if not any(is_open(each) for delivery in deliveries for each in delivery):
        return deliveries
    daily = (n for n, each in enumerate(deliveries) if any(map(_has_other_days, each)))
    first_daily = next(daily, -1)
    return [
        [_decided(each, is_day=number < first_daily) for each in delivery]
        for number, delivery in enumerate(deliveries)
    ]


def _decided(reading: Reading, *, is_day: bool) -> Reading:
    if not is_open(reading):
        return reading
    return replace(reading, figure=None) if is_day else replace(reading, days=None)


def is_open(reading: Reading) -> bool:
    return (
        reading.level == UNSTATED
        and reading.figure is not None
        and reading.days is not None
        and VARIABLES[reading.variable].aggregation != "samples"
        and reading == left_open(reading)
    )


def _has_other_days(reading: Reading) -> bool:
    later_days = (reading.days or ())[1:]
    return reading.level == UNSTATED and any(day is not None for day in later_days)


def without_midnights(
    deliveries: Sequence[Sequence[Reading]], timed: Sequence[Timed]
) -> Sequence[Sequence[Reading]]:
    """A file's only value, stamped 00:00, is no whole day where a logger read at other hours."""
    lone = [
        each for delivery in deliveries for each in delivery if MIDNIGHT in (each.statuses or ())
    ]
    if not lone:
        return deliveries
    month = np.datetime64(lone[0].month, "M")
    clocks = (each.clock[each.clock.astype("datetime64[M]") == month] for each in timed)
    if not any((clock != clock.astype("datetime64[D]")).any() for clock in clocks):
        return deliveries
    return [[each for each in delivery if each not in lone] for delivery in deliveries]
