"""Series' days as they were known at one revision, loaded in bulk."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from itertools import groupby
from typing import Any

import numpy as np
import numpy.typing as npt
from sqlalchemy import Connection

from hydromon.days import RUNNING_TOTAL, Day
from hydromon.months import add_months
from hydromon.quality.daily import DAY_TESTS
from hydromon.stats.series import Floats
from hydromon.store.sql import execute
from hydromon.store.stations import Series

# A binary array of Postgres: a header, then each element after its length.
_HEADER_BYTES = 20
_ELEMENT = np.dtype([("bytes", ">i4"), ("value", ">f8")])
_OVERRULED = "quality = 'bad' OR starts_with(test, 'corrected by ')"


class DayState(IntEnum):
    GOOD = 0
    ACCEPTED = 1
    """By an operator, whom no test overrules."""
    SCREENED_OUT = 2
    """By a test."""
    WITHHELD = 3
    """By an operator or the provider."""


@dataclass(frozen=True, eq=False)
class DayRecord:
    """Days in a row from the first of a month. Those in doubt keep their values."""

    first: date
    values: Floats
    states: npt.NDArray[np.int8]

    def span(self, first: date, length: int) -> "DayRecord":
        """So many days from another first, with gaps where it has none."""
        values, states = np.full(length, np.nan), np.zeros(length, np.int8)
        shift = (first - self.first).days
        start, stop = max(shift, 0), min(shift + length, len(self.values))
        if start < stop:
            values[start - shift : stop - shift] = self.values[start:stop]
            states[start - shift : stop - shift] = self.states[start:stop]
        return DayRecord(first, values, states)


NO_DAYS = DayRecord(date.max, np.empty(0), np.empty(0, np.int8))


def load_days(
    connection: Connection, series: Iterable[Series], revision: int, first: date, last: date
) -> dict[int, DayRecord]:
    """By series id, for those that have days in these months.

    The days of a month that an operator rejected, or gave another value, are withheld.
    """
    rows = execute(
        connection,
        f"""SELECT series, month, marks, array_send(array_replace(daily, NULL, 'NaN')) AS packed,
                  (SELECT {_OVERRULED}
                   FROM observations o
                   WHERE (o.series, o.month) = (d.series, d.month) AND o.revision <= :revision
                   ORDER BY o.revision DESC LIMIT 1) AS overruled
           FROM (
               SELECT DISTINCT ON (series, month) series, month, daily, marks FROM days
               WHERE series = ANY(:series) AND month BETWEEN :first AND :last
                 AND revision <= :revision
               ORDER BY series, month, revision DESC) d
           WHERE cardinality(daily) > 0 ORDER BY series, month""",
        series=[each.id for each in series],
        revision=revision,
        first=first,
        last=last,
    )
    by_series = groupby(rows.all(), lambda row: row.series)
    return {number: _record(list(months)) for number, months in by_series}


def overruled_months(
    connection: Connection, series: Series, revision: int, span: tuple[date, date]
) -> dict[date, bool]:
    """Those that an operator had rejected (true) or given another value (false)."""
    rows = execute(
        connection,
        f"""SELECT month, quality = 'bad' AS rejected FROM (
                SELECT DISTINCT ON (month) month, quality, test FROM observations
                WHERE series = :series AND month BETWEEN :first AND :last AND revision <= :revision
                ORDER BY month, revision DESC) o
            WHERE {_OVERRULED}""",
        series=series.id,
        revision=revision,
        first=span[0],
        last=span[1],
    )
    return {row.month: row.rejected for row in rows}


def record_of(first: date, days: Sequence[Day]) -> DayRecord:
    values = np.array([day.value for day in days], float)
    return DayRecord(first, values, np.array([_state(day) for day in days], np.int8))


def _record(months: Sequence[Any]) -> DayRecord:
    first = months[0].month
    length = (add_months(months[-1].month, 1) - first).days
    values, states = np.full(length, np.nan), np.zeros(length, np.int8)
    for _, month, marks, packed, overruled in months:
        daily = np.frombuffer(packed, _ELEMENT, offset=_HEADER_BYTES)["value"]
        start = (month - first).days
        values[start : start + len(daily)] = daily
        for at, mark in marks.items():
            states[start + int(at)] = _state(Day(None, "", *mark))
        if overruled:
            states[start : start + len(daily)] = DayState.WITHHELD
    return DayRecord(first, values, states)


def _state(day: Day) -> DayState:
    if day.quality == "good":
        return DayState.ACCEPTED if day.is_ruled else DayState.GOOD
    screened = day.test in DAY_TESTS or day.test == RUNNING_TOTAL
    return DayState.SCREENED_OUT if screened else DayState.WITHHELD
