"""Calendar months, held as the date of their first day."""

import re
from datetime import date
from typing import Literal

from hydromon.errors import InputError

SILENT_AFTER = 12
"""A station with no data for more months than this is silent, and gets no forecast."""


def parse_month(text: str) -> date:
    match = re.fullmatch(r"([12]\d{3})-(0?[1-9]|1[0-2])", text.strip())
    if not match:
        raise InputError(f"{text!r} is not a month: write it as YYYY-MM, such as 2011-12")
    return date(int(match[1]), int(match[2]), 1)


def month_of(day: date) -> date:
    return date(day.year, day.month, 1)


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def months_between(earlier: date, later: date) -> int:
    return (later.year - earlier.year) * 12 + later.month - earlier.month


def freshness_of(last: date, month: date) -> Literal["current", "late", "silent"]:
    """How a series whose data end in `last` stands in `month`."""
    behind = months_between(last, month)
    return "silent" if behind > SILENT_AFTER else "late" if behind > 0 else "current"


def month_range(first: date, last: date) -> list[date]:
    """Every month from `first` to `last`, both included."""
    return [add_months(first, step) for step in range(months_between(first, last) + 1)]
