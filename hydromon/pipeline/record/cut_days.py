"""Cutting a daily record at a day. What is made from the cut cannot see any later one."""

from dataclasses import dataclass
from datetime import date
from hashlib import sha256

import numpy as np

from hydromon.months import add_months
from hydromon.stats.series import Floats
from hydromon.store.day_records import DayRecord, DayState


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


def usable_days(record: DayRecord, part: DayRecord, first: date, origin: date, day: int) -> Floats:
    """The record from `first` to the origin's end, then so many days of `part`, the next month's.

    Those in doubt are NaN.
    """
    month = add_months(origin, 1)
    spans = record.span(first, (month - first).days), part.span(month, day)
    return np.concatenate(
        [np.where(each.states >= DayState.SCREENED_OUT, np.nan, each.values) for each in spans]
    )
