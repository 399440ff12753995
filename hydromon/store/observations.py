"""Each month's value through its revisions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from hydromon.store.sql import columns, copy_in, execute, fetch
from hydromon.store.stations import Series
from hydromon.store.tables import observations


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
    found = select(observations.c.month, *columns(observations, Observation))
    within = found.filter_by(series=series.id).where(observations.c.month.between(first, last))
    within = within if revision is None else within.where(observations.c.revision <= revision)
    rows = execute(connection, within.order_by(observations.c.revision))
    return {month: Observation(*rest) for month, *rest in rows.all()}


def add_observations(
    connection: Connection, revision: int, series: Series, months: Mapping[date, Observation]
) -> None:
    copy_in(
        connection,
        "observations (series, month, revision, value, quality, test, source, borne_out)",
        ((series.id, month, revision, *observation) for month, observation in months.items()),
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
