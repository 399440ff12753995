"""Each month's value through its revisions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import Connection

from hydromon.store.sql import copy_binary, fetch, fetch_binary
from hydromon.store.stations import Series


class Observation(NamedTuple):
    value: float | None
    quality: str | None = None
    """Good or bad where an operator ruled, suspect where the source is in doubt, else None."""
    test: str | None = None
    source: str | None = None
    borne_out: bool | None = None
    """Whether its days speak for it, should its size be doubted. Release 1.0 did not say."""


GAP = Observation(None)


@dataclass(frozen=True)
class Revised:
    """One month's value as one revision left it."""

    variable: str
    month: date
    revision: int
    kind: str
    made_at: datetime
    who: str
    why: str | None
    file: str | None
    before: float | None
    value: float | None
    test: str | None


@dataclass(frozen=True)
class RecordEnd:
    """The last two months in which a series has a value."""

    series: int
    station: str
    last: date
    previous: date | None


def current_observations(
    connection: Connection, series: Series, first: date, last: date, revision: int | None = None
) -> dict[date, Observation]:
    """Today's, or those that were current at a revision."""
    rows = fetch_binary(
        connection,
        f"""SELECT month, {", ".join(Observation._fields)} FROM observations
            WHERE series = :series AND month BETWEEN :first AND :last
              AND revision <= coalesce(:revision, revision) ORDER BY revision""",
        series=series.id,
        first=first,
        last=last,
        revision=revision,
    )
    return {row[0]: Observation._make(row[1:]) for row in rows}


def observed_beside(connection: Connection, series: Series, first: date, last: date) -> list[date]:
    """The nearest month that has a value on each side of the span, if there is one."""
    nearest = """(
        SELECT month FROM observations o
        WHERE series = :series AND {side} AND value IS NOT NULL AND NOT EXISTS (
            SELECT FROM observations
            WHERE series = :series AND month = o.month AND revision > o.revision OFFSET 0)
        ORDER BY month {order} LIMIT 1)"""
    before = nearest.format(side="month < :first", order="DESC")
    statement = f"{before} UNION ALL {nearest.format(side='month > :last', order='')}"
    rows = fetch_binary(connection, statement, series=series.id, first=first, last=last)
    return [month for (month,) in rows]


def add_observations(
    connection: Connection, revision: int, changes: Mapping[Series, Mapping[date, Observation]]
) -> None:
    types = ("int4", "date", "int4", "float8", "text", "text", "text", "bool")
    copy_binary(
        connection,
        "observations",
        dict(zip(("series", "month", "revision", *Observation._fields), types, strict=True)),
        (
            (series.id, month, revision, *observation)
            for series, months in changes.items()
            for month, observation in months.items()
        ),
    )


def record_ends(connection: Connection, through: date) -> list[RecordEnd]:
    """Of each series of an open station that has a value, not rejected, up to `through`."""
    return fetch(
        connection,
        RecordEnd,
        """SELECT id AS series, station, months[1] AS last, months[2] AS previous
           FROM series JOIN stations ON code = station, LATERAL (
               SELECT array_agg(month ORDER BY month DESC) AS months FROM (
                   SELECT month FROM (
                       SELECT DISTINCT ON (month) month, value, quality FROM observations
                       WHERE series = id AND month <= :through ORDER BY month DESC, revision DESC
                   ) latest WHERE value IS NOT NULL AND quality IS DISTINCT FROM 'bad' LIMIT 2
               ) two
           ) ends WHERE status = 'open' AND months IS NOT NULL""",
        through=through,
    )


def last_month_from(
    connection: Connection, series: Series, sources: Collection[str]
) -> date | None:
    """The latest month whose value came from one of these."""
    months = current_observations(connection, series, date.min, date.max)
    found = (m for m, each in months.items() if each.value is not None and each.source in sources)
    return max(found, default=None)


def revisions_of(connection: Connection, station: str, limit: int | None = None) -> list[Revised]:
    """Every change to a month that already had a value, newest first."""
    return fetch(
        connection,
        Revised,
        """SELECT variable, month, revision, kind, made_at, who, why, name AS file,
                  before, value, test
           FROM (
               SELECT variable, o.*, lag(value) OVER life AS before, rank() OVER life AS nth
               FROM observations o JOIN series s ON s.id = o.series WHERE station = :station
               WINDOW life AS (PARTITION BY series, month ORDER BY revision)
           ) history
           JOIN revisions r ON r.id = revision LEFT JOIN deliveries d ON d.id = revision
           WHERE nth > 1 ORDER BY revision DESC, month LIMIT :limit""",
        station=station,
        limit=limit,
    )
