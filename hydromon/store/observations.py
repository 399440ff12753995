"""Each month's value through its revisions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from hydromon.store.sql import columns, copy_in, execute, fetch, scalar
from hydromon.store.stations import Series
from hydromon.store.tables import observations


class Observation(NamedTuple):
    value: float | None
    quality: str | None = None
    """Good or bad where an operator ruled, suspect where the source is in doubt, else None."""
    test: str | None = None
    source: str | None = None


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


def current_observations(
    connection: Connection, series: Series, first: date, last: date
) -> dict[date, Observation]:
    found = select(observations.c.month, *columns(observations, Observation))
    within = found.filter_by(series=series.id).where(observations.c.month.between(first, last))
    rows = execute(connection, within.order_by(observations.c.revision))
    return {month: Observation(*rest) for month, *rest in rows.all()}


def add_observations(
    connection: Connection, revision: int, series: Series, months: Mapping[date, Observation]
) -> None:
    copy_in(
        connection,
        "observations (series, month, revision, value, quality, test, source)",
        ((series.id, month, revision, *observation) for month, observation in months.items()),
    )


def last_observed_month(connection: Connection, through: date) -> date | None:
    """The latest month, up to `through`, for which any series has a value."""
    month: date | None = scalar(
        connection,
        """SELECT max(month) FROM series, LATERAL (
               SELECT month FROM (
                   SELECT DISTINCT ON (month) month, value FROM observations
                   WHERE series = id AND month <= :through ORDER BY month DESC, revision DESC
               ) latest WHERE value IS NOT NULL LIMIT 1
           ) last""",
        through=through,
    )
    return month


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
