"""Cutting a daily record at a day. What is made from the cut cannot see any later one."""

from dataclasses import dataclass
from datetime import date
from hashlib import sha256

import numpy as np

from hydromon.months import add_months, cut_off_date
from hydromon.quality.daily import MEMORY_MONTHS, screen_days
from hydromon.quality.panel import Mask
from hydromon.quality.verdicts import GOOD
from hydromon.stats.series import Floats
from hydromon.store.day_records import DayRecord, DayState
from hydromon.variables import Variable


@dataclass(frozen=True)
class PartMonth:
    """What was delivered for the first days of a month, whatever the screening made of it."""

    reach: int
    """The last day that has a value, leaving out those withheld."""
    digest: str
    """Empty if there is none."""


def part_month(record: DayRecord, origin: date, day: int) -> PartMonth:
    """Of the month after the origin, up to that day."""
    part = record.span(add_months(origin, 1), day)
    given = np.flatnonzero(~np.isnan(part.values) & (part.states != DayState.WITHHELD))
    if not len(given):
        return PartMonth(0, "")
    said = (given, part.values[given], part.states[given] == DayState.ACCEPTED)
    digest = sha256(repr([each.tolist() for each in said]).encode()).hexdigest()[:16]
    return PartMonth(int(given[-1]) + 1, digest)


def usable_days(
    record: DayRecord, first: date, origin: date, day: int, variable: Variable
) -> Floats:
    """From `first` to that day of the month after the origin, with NaN for those in doubt."""
    cut = record.span(first, (cut_off_date(origin, day) - first).days + 1)
    doubted = cut.states >= DayState.SCREENED_OUT
    if day:
        states = cut.states[-day:]
        failing = _failing(record, origin, day, variable) & (states != DayState.ACCEPTED)
        doubted[-day:] = failing | (states == DayState.WITHHELD)
    return np.where(doubted, np.nan, cut.values)


def _failing(record: DayRecord, origin: date, day: int, variable: Variable) -> Mask:
    """The stored verdicts saw the rest of the month, so these days are judged again."""
    if variable.aggregation == "samples":
        return np.zeros(day, bool)
    first = add_months(origin, 1 - MEMORY_MONTHS)
    values = record.span(first, (cut_off_date(origin, day) - first).days + 1).values
    failing: Mask = screen_days(values, first, variable).verdicts[-day:] != GOOD
    if variable.aggregation == "sum" and _is_running_total(values[-day:]):
        failing |= values[-day:] > 0
    return failing


def _is_running_total(values: Floats) -> bool:
    """By the rule that whole months are settled with."""
    known = values[~np.isnan(values)]
    wet = known[known != 0]
    return len(wet) >= 10 and bool((np.diff(known) >= 0).all()) and len(set(wet)) >= 3
