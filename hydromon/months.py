"""Calendar months. One is held as the date of its first day, and converted only here.

pandas tables are indexed by Periods, and arrays by ordinals: months counted from January 1970.
pandas is imported when first needed, so that `hydromon --help` is quick.
"""

import calendar
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal, Protocol, cast

from hydromon.errors import InputError
from hydromon.messages import Message

if TYPE_CHECKING:
    import numpy as np
    import numpy.typing as npt
    import pandas as pd

Freshness = Literal["current", "late", "silent", "closed", "empty"]

SILENT_AFTER = 12
"""A station with no data for more months than this is silent, and gets no forecast."""


class InMonth(Protocol):
    """A date, a time or a pandas Period."""

    @property
    def year(self) -> int: ...
    @property
    def month(self) -> int: ...


def parse_month(text: str) -> date:
    match = re.fullmatch(r"([12]\d{3})-(0?[1-9]|1[0-2])", text.strip())
    if not match:
        raise InputError(
            Message(
                "%(text)s is not a month: write it as YYYY-MM, such as 2011-12", text=repr(text)
            )
        )
    return date(int(match[1]), int(match[2]), 1)


def month_of(day: InMonth) -> date:
    return date(day.year, day.month, 1)


def add_months(month: date, count: int) -> date:
    return from_ordinal(ordinal(month) + count)


def months_between(earlier: InMonth, later: InMonth) -> int:
    return ordinal(later) - ordinal(earlier)


def freshness_of(last: date, month: date) -> Freshness:
    """How a series whose data end in `last` stands in `month`."""
    behind = months_between(last, month)
    return "silent" if behind > SILENT_AFTER else "late" if behind > 0 else "current"


def is_lone(month: InMonth, previous: InMonth | None) -> bool:
    """Whether a value follows its record's previous one by as long as a mistyped year would."""
    return previous is None or months_between(previous, month) >= 12


def month_range(first: date, last: date) -> list[date]:
    """Every month from `first` to `last`, both included."""
    return [add_months(first, step) for step in range(months_between(first, last) + 1)]


@lru_cache(maxsize=8192)
def days_in(month: date) -> int:
    return calendar.monthrange(month.year, month.month)[1]


def ordinal(month: InMonth) -> int:
    return (month.year - 1970) * 12 + month.month - 1


@lru_cache(maxsize=8192)
def from_ordinal(count: int) -> date:
    return date(1970 + count // 12, count % 12 + 1, 1)


def as_period(month: date) -> "pd.Period":
    import pandas as pd

    return pd.Period(ordinal=ordinal(month), freq="M")


def as_index(months: Iterable[date]) -> "pd.PeriodIndex":
    return index_of_ordinals([ordinal(month) for month in months])


def index_of_ordinals(ordinals: "npt.ArrayLike") -> "pd.PeriodIndex":
    import numpy as np
    import pandas as pd

    return pd.PeriodIndex.from_ordinals(np.asarray(ordinals, np.int64), freq="M")


def ordinals_of(periods: "pd.Index") -> "npt.NDArray[np.int64]":
    """Of a PeriodIndex, with no copy."""
    return cast("npt.NDArray[np.int64]", cast(Any, periods).asi8)


def parse_day(text: str) -> date:
    with suppress(ValueError):
        if re.fullmatch(r"[12]\d{3}-\d\d-\d\d", text.strip()):
            return date.fromisoformat(text.strip())
    raise InputError(
        Message(
            "%(text)s is not a day: write it as YYYY-MM-DD, such as 2011-12-31", text=repr(text)
        )
    )


def cut_off_date(month: date, day: int) -> date:
    """That day of the next month. Day zero is the last of `month` itself."""
    return add_months(month, 1) + timedelta(day - 1)


def day_range(first: date, last: date) -> list[date]:
    """Every day from `first` to `last`, both included."""
    return [first + timedelta(step) for step in range((last - first).days + 1)]
