"""Series' days as they were known at one revision, loaded in bulk."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import IntEnum
from typing import Any

import numpy as np
import numpy.typing as npt
from sqlalchemy import Connection

from hydromon.days import RUNNING_TOTAL, Day
from hydromon.months import add_months
from hydromon.quality.daily import DAY_TESTS
from hydromon.stats.series import Floats
from hydromon.store.packed import ELEMENT
from hydromon.store.sql import execute, fetch_binary
from hydromon.store.stations import Series

_AFTER_HEADER = 21
_MONTH = np.dtype([("days_since_2000", ">i4"), ("length", ">i4"), ("overruled", "?")])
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
    rows = fetch_binary(
        connection,
        f"""SELECT id, d.* FROM unnest(CAST(:series AS int[])) id, LATERAL (
                SELECT string_agg(
                           date_send(month) || int4send(cardinality(daily))
                           || boolsend(month = ANY(ARRAY(
                               SELECT month FROM (
                                   SELECT DISTINCT ON (month) month, quality, test FROM observations
                                   WHERE series = id AND revision <= :revision
                                     AND month BETWEEN :first AND :last
                                   ORDER BY month DESC, revision DESC) rulings
                               WHERE {_OVERRULED}))), '') AS months,
                       string_agg(
                           substr(array_send(array_replace(daily, NULL, 'NaN')), {_AFTER_HEADER}),
                           ''),
                       jsonb_object_agg(month, marks) FILTER (WHERE marks <> '{{}}')
                FROM (
                    SELECT DISTINCT ON (month) month, daily, marks FROM days
                    WHERE series = id AND month BETWEEN :first AND :last
                      AND revision <= :revision
                    ORDER BY month DESC, revision DESC) latest
                WHERE cardinality(daily) > 0) d
            WHERE months IS NOT NULL""",
        series=[each.id for each in series],
        revision=revision,
        first=first,
        last=last,
    )
    return {number: _record(*packed) for number, *packed in rows}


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


def _record(about: bytes, daily: bytes, marks: dict[str, dict[str, Any]] | None) -> DayRecord:
    months = np.frombuffer(about, _MONTH)
    starts, lengths = months["days_since_2000"].astype(int), months["length"].astype(int)
    first, last = (date(2000, 1, 1) + timedelta(int(at)) for at in (starts.min(), starts.max()))
    size = (add_months(last, 1) - first).days
    values, states = np.full(size, np.nan), np.zeros(size, np.int8)
    places = np.repeat(starts - starts.min() - (lengths.cumsum() - lengths), lengths)
    places += np.arange(len(places))
    values[places] = np.frombuffer(daily, ELEMENT)["value"]
    for month, marked in (marks or {}).items():
        start = (date.fromisoformat(month) - first).days
        for at, mark in marked.items():
            states[start + int(at)] = _state(Day(None, "", *mark))
    states[places[np.repeat(months["overruled"], lengths)]] = DayState.WITHHELD
    return DayRecord(first, values, states)


def _state(day: Day) -> DayState:
    if day.quality == "good":
        return DayState.ACCEPTED if day.is_ruled else DayState.GOOD
    screened = day.test in DAY_TESTS or day.test == RUNNING_TOTAL
    return DayState.SCREENED_OUT if screened else DayState.WITHHELD
