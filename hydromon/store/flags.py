"""Open flags: one by one, or in stretches of neighbouring months that share a cause."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection

from hydromon.store.sql import execute, fetch, scalar


@dataclass(frozen=True)
class FlagFilter:
    """Each that is not None narrows it."""

    stations: Collection[str] | None = None
    quality: str | None = None
    test: str | None = None
    since: date = date.min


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


EVERY_FLAG = FlagFilter()
_FLAGS = """assessments a JOIN series s ON s.id = a.series JOIN stations ON code = station
    WHERE replaced_at IS NULL AND quality IS NOT NULL AND month >= :since
      AND (CAST(:stations AS text[]) IS NULL OR station = ANY(:stations))
      AND quality = coalesce(:quality, quality) AND test = coalesce(:test, test)"""


def flagged_stretches(
    connection: Connection, wanted: FlagFilter, *, limit: int | None = None, offset: int = 0
) -> list[Stretch]:
    """The latest first, since they bear most on the next forecast."""
    return fetch(
        connection,
        Stretch,
        f"""WITH flags AS (
                SELECT station, name, variable, quality, test, month,
                       extract(year FROM month) * 12 + extract(month FROM month) - row_number()
                           OVER (PARTITION BY series, quality, test ORDER BY month) AS stretch
                FROM {_FLAGS})
            SELECT station, name, variable, quality, test, min(month) AS first, max(month) AS last
            FROM flags GROUP BY station, name, variable, quality, test, stretch
            ORDER BY last DESC, station, variable LIMIT :limit OFFSET :offset""",
        **_values(wanted),
        limit=limit,
        offset=offset,
    )


def count_flags(connection: Connection, wanted: FlagFilter) -> int:
    return int(scalar(connection, f"SELECT count(*) FROM {_FLAGS}", **_values(wanted)))


def flagging_tests(connection: Connection) -> set[str]:
    """Those that have a flag open."""
    found = execute(connection, f"SELECT DISTINCT test FROM {_FLAGS}", **_values(EVERY_FLAG))
    return set(found.scalars())


def open_flags(connection: Connection, wanted: FlagFilter = EVERY_FLAG) -> list[Flag]:
    """The latest months first."""
    return fetch(
        connection,
        Flag,
        f"""SELECT station, name, variable, month, quality, test, (
                       SELECT value FROM observations o
                       WHERE (o.series, o.month) = (a.series, a.month)
                       ORDER BY revision DESC LIMIT 1) AS value
            FROM {_FLAGS} ORDER BY month DESC, station, variable""",
        **_values(wanted),
    )


def _values(wanted: FlagFilter) -> dict[str, object]:
    return vars(wanted) | {"stations": None if wanted.stations is None else list(wanted.stations)}
