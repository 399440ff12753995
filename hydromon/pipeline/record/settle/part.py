"""Settling the first days of a month as if nothing had been said of any later one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from hydromon.days import NO_DAY, Day
from hydromon.months import add_months, days_in
from hydromon.pipeline.record.settle.lone_dates import is_open
from hydromon.pipeline.record.settle.series import Said, settle
from hydromon.readings import Completeness, Reading


def settle_part(said: Said, month: date, day: int, stage: Said | None = None) -> Sequence[Day]:
    """The month's days up to that one, or none. The stage behind a flow is cut at the same day."""
    end = month + timedelta(day)
    since, until = np.datetime64(add_months(month, -1), "s"), np.datetime64(end, "s")
    timed = (each.between(since, until) for each in said.timed)
    curves = [each for each in said.curves if each.first_day < end]
    stages = settle_part(stage, month, day) if stage and curves else ()
    readings = [[_cut(each, day) for each in group] for group in said.readings.get(month, ())]
    cut = replace(
        said,
        readings={month: readings},
        timed=[each for each in timed if len(each)],
        stages={month: [*stages, *[NO_DAY] * (days_in(month) - day)]} if stages else {},
        curves=curves,
    )
    # Completeness bears only on the month's figure.
    return settle(cut, Completeness(), month, month)[month].days[:day]


def _cut(reading: Reading, day: int) -> Reading:
    """A figure is of the whole month. A lone date keeps it, or it would pass for a day."""
    if is_open(reading):
        return reading
    days, statuses = reading.days, reading.statuses
    return replace(
        reading,
        figure=None,
        days=days and (*days[:day], *[None] * len(days[day:])),
        statuses=statuses and (*statuses[:day], *[""] * len(statuses[day:])),
    )
