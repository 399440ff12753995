"""Open flags: one by one, or in stretches of neighbouring months that share a cause."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection

from hydromon.store.sql import fetch, scalar


@dataclass(frozen=True)
class Flag:
    station: str
    name: str | None
    variable: str
    month: date
    value: float
    quality: str
    test: str


@dataclass(frozen=True)
class Stretch:
    station: str
    name: str | None
    variable: str
    quality: str
    test: str
    first: date
    last: date


_FLAGS = """assessments a JOIN series s ON s.id = a.series
    WHERE replaced_at IS NULL AND quality IS NOT NULL
      AND station = coalesce(:station, station) AND quality = coalesce(:quality, quality)"""


def flagged_stretches(
    connection: Connection, station: str | None, quality: str | None, *, limit: int, offset: int
) -> list[Stretch]:
    """The latest first, since they bear most on the next forecast."""
    return fetch(
        connection,
        Stretch,
        f"""WITH flags AS (
                SELECT station, variable, quality, test, month,
                       extract(year FROM month) * 12 + extract(month FROM month) - row_number()
                           OVER (PARTITION BY series, quality, test ORDER BY month) AS stretch
                FROM {_FLAGS})
            SELECT station, name, variable, quality, test, min(month) AS first, max(month) AS last
            FROM flags JOIN stations ON code = station
            GROUP BY station, name, variable, quality, test, stretch
            ORDER BY last DESC, station, variable LIMIT :limit OFFSET :offset""",
        station=station,
        quality=quality,
        limit=limit,
        offset=offset,
    )


def count_flags(connection: Connection, station: str | None, quality: str | None) -> int:
    statement = f"SELECT count(*) FROM {_FLAGS}"
    return int(scalar(connection, statement, station=station, quality=quality))


def open_flags(
    connection: Connection,
    *,
    station: str | None = None,
    since: date = date.min,
    limit: int | None = None,
    offset: int = 0,
) -> list[Flag]:
    """The latest months first, since they bear most on the next forecast."""
    return fetch(
        connection,
        Flag,
        """SELECT station, name, variable, month, quality, test, (
                      SELECT value FROM observations o
                      WHERE (o.series, o.month) = (a.series, a.month)
                      ORDER BY revision DESC LIMIT 1) AS value
           FROM assessments a JOIN series s ON s.id = a.series JOIN stations ON code = station
           WHERE replaced_at IS NULL AND quality IS NOT NULL AND month >= :since
             AND station = coalesce(:station, station)
           ORDER BY month DESC, station, variable LIMIT :limit OFFSET :offset""",
        station=station,
        since=since,
        limit=limit,
        offset=offset,
    )
