"""Each month's days through its revisions.

`sources` has a letter a day. `marks` has the quality and test of each day that has a test, by its
number from zero, and `flags` counts those that await an operator.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import partial
from itertools import groupby, repeat
from operator import itemgetter
from typing import NamedTuple

from sqlalchemy import Connection, cast, exists, func, select
from sqlalchemy.dialects.postgresql import JSONB, JSONPATH

from hydromon.days import Day, Source
from hydromon.store import tables
from hydromon.store.flags import EVERY_FLAG, FlagFilter
from hydromon.store.packed import pack_with_gaps
from hydromon.store.sql import among, copy_binary, execute, fetch, fetch_binary
from hydromon.store.stations import Series
from hydromon.store.tables import days

_SOURCES: dict[str, Source] = {
    "2": "reviewed",
    "1": "raw",
    "r": "reported",
    "t": "telemetry",
    "d": "derived",
    "-": "",
}
# As `Day._make`, which is several times slower.
_day: Callable[[Iterable[object]], Day] = partial(tuple.__new__, Day)
_LETTERS = {source: letter for letter, source in _SOURCES.items()}


class FlaggedDays(NamedTuple):
    """Days in a row, within one month, that one test flagged."""

    station: str
    variable: str
    first: date
    last: date
    value: float | None
    """That of the first."""
    quality: str
    test: str


def add_days(
    connection: Connection, revision: int, series: Series, months: Mapping[date, Sequence[Day]]
) -> None:
    """A month with no days withdraws those that it had."""
    types = ("int4", "date", "int4", "bytea", "text", "jsonb", "int2")
    copy_binary(
        connection,
        "days",
        dict(zip(days.c.keys(), types, strict=True)),
        (
            (
                *(series.id, month, revision),
                pack_with_gaps([day.value for day in each]),
                "".join([_LETTERS[day.source] for day in each]),
                {at: day[2:] for at, day in enumerate(each) if day.test},
                sum(day.is_flagged for day in each if day.quality != "good"),
            )
            for month, each in months.items()
        ),
    )


def days_of(
    connection: Connection,
    series: Series,
    first: date = date.min,
    last: date = date.max,
    known_at: datetime | None = None,
    *,
    revision: int | None = None,
) -> dict[date, list[Day]]:
    """By month, in order."""
    rows = fetch_binary(
        connection,
        """SELECT month, daily, sources, marks FROM (
               SELECT month, max(revision) AS revision FROM days
               WHERE series = :series AND month BETWEEN :first AND :last
                 AND revision <= coalesce(:revision, revision)
                 AND (CAST(:known_at AS timestamptz) IS NULL
                      OR revision IN (SELECT id FROM revisions WHERE made_at <= :known_at))
               GROUP BY month) latest,
               LATERAL (
                   SELECT daily, sources, marks FROM days d
                   WHERE (series, d.month, d.revision) = (:series, latest.month, latest.revision)
                   OFFSET 0) d
           ORDER BY month""",
        series=series.id,
        first=first,
        last=last,
        known_at=known_at,
        revision=revision,
    )
    return {month: days_in_row(*row) for month, *row in rows if row[0]}


def flagged_days(
    connection: Connection, wanted: FlagFilter = EVERY_FLAG, months: int | None = None
) -> list[FlaggedDays]:
    """The latest first, from at most so many series' `months`."""
    later, series = days.alias(), tables.series
    replaced = exists().where(
        later.c.series == days.c.series,
        later.c.month == days.c.month,
        later.c.revision > days.c.revision,
    )
    found = select(series.c.station, series.c.variable, days).join_from(days, series)
    listed = found.join(tables.stations).where(tables.stations.c.status != "removed")
    current = listed.where(days.c.flags > 0, ~replaced, days.c.month >= wanted.since)
    if wanted.stations is not None:
        current = current.where(among(series.c.station, wanted.stations))
    for at, mark in enumerate((wanted.quality, wanted.test)):
        if mark:
            path = cast(f"$.*[{at}] ? (@ == $mark)", JSONPATH)
            current = current.where(
                func.jsonb_path_exists(days.c.marks, path, cast({"mark": mark}, JSONB))
            )
    ordered = current.order_by(days.c.month.desc(), "station", "variable").limit(months)
    flagged = []
    for row in execute(connection, ordered):
        numbered = list(enumerate(days_in_row(row.daily, row.sources, row.marks)))[::-1]
        for mark, run in groupby(numbered, lambda pair: pair[1].is_flagged and pair[1][2:]):
            if mark and wanted.quality in (None, mark[0]) and wanted.test in (None, mark[1]):
                (last, _), (first, day) = itemgetter(0, -1)(list(run))
                span = row.month + timedelta(first), row.month + timedelta(last)
                flagged.append(FlaggedDays(row.station, row.variable, *span, day.value, *mark))
    return flagged


def months_spanned(connection: Connection, series: Series) -> tuple[date, date] | None:
    """The first and last that have ever had days."""
    found = select(func.min(days.c.month), func.max(days.c.month)).filter_by(series=series.id)
    first, last = execute(connection, found).one()
    return (first, last) if first else None


def series_lacking_days(connection: Connection) -> list[Series]:
    """Those whose days release 1.0 kept only in its readings."""
    return fetch(
        connection,
        Series,
        """SELECT * FROM series s
           WHERE EXISTS (SELECT FROM readings WHERE series = s.id AND days IS NOT NULL)
             AND NOT EXISTS (SELECT FROM days WHERE series = s.id)""",
    )


def days_in_row(daily: list[float | None], sources: str, marks: dict[str, list[str]]) -> list[Day]:
    found = list(map(_day, zip(daily, map(_SOURCES.get, sources), repeat("good"), repeat(""))))
    for at, mark in marks.items():
        found[int(at)] = _day((*found[int(at)][:2], *mark))
    return found
