"""A table whose only date is the first of a month: that whole month, or the start of a feed?

Its reading holds the value twice, as the figure and as the first day, and what comes later decides.
"""

from collections.abc import Sequence
from dataclasses import replace

from hydromon.readings import UNSTATED, Reading, left_open
from hydromon.variables import VARIABLES


def decided(deliveries: Sequence[Sequence[Reading]]) -> Sequence[Sequence[Reading]]:
    """Each is a day if the month's other days only came after it; otherwise it is the month."""
    if not any(_is_open(each) for delivery in deliveries for each in delivery):
        return deliveries
    daily = (n for n, each in enumerate(deliveries) if any(map(_has_other_days, each)))
    first_daily = next(daily, -1)
    return [
        [_decided(each, is_day=number < first_daily) for each in delivery]
        for number, delivery in enumerate(deliveries)
    ]


def _decided(reading: Reading, *, is_day: bool) -> Reading:
    if not _is_open(reading):
        return reading
    return replace(reading, figure=None) if is_day else replace(reading, days=None)


def _is_open(reading: Reading) -> bool:
    return (
        reading.level == UNSTATED
        and reading.figure is not None
        and VARIABLES[reading.variable].aggregation != "samples"
        and reading == left_open(reading)
    )


def _has_other_days(reading: Reading) -> bool:
    later_days = (reading.days or ())[1:]
    return reading.level == UNSTATED and any(day is not None for day in later_days)
