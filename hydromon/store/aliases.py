"""Other codes that stand for a station."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, delete, insert, select

from hydromon.store.sql import execute, fetch, save_row, where_given
from hydromon.store.stations import Series, find_series
from hydromon.store.tables import alias_moves, aliases

_COUNTING_CODES = """SELECT code FROM aliases WHERE station = :station
    UNION SELECT :station WHERE NOT EXISTS (SELECT FROM aliases WHERE code = :station)"""


@dataclass(frozen=True)
class Alias:
    code: str
    station: str
    for_telemetry: bool = False
    """Whether ANA is asked for the station's telemetry under this code."""


def aliases_by_code(connection: Connection, station: str | None = None) -> dict[str, Alias]:
    found = select(aliases).where(*where_given(aliases, station=station)).order_by("code")
    return {each.code: each for each in fetch(connection, Alias, found)}


def save_alias(connection: Connection, alias: Alias) -> None:
    save_row(connection, aliases, **vars(alias))


def drop_alias(connection: Connection, code: str) -> None:
    execute(connection, delete(aliases).filter_by(code=code))


def counting_for(connection: Connection, series: Series) -> list[Series]:
    """The series whose deliveries make its record: itself and its aliases'. None, for an alias."""
    return fetch(
        connection,
        Series,
        f"""SELECT * FROM series
            WHERE variable = :variable AND station = ANY(ARRAY({_COUNTING_CODES}))""",
        station=series.station,
        variable=series.variable,
    )


def add_moves(connection: Connection, revision: int, pairs: Iterable[tuple[str, str]]) -> None:
    """Each pair is a code and its station."""
    rows = [{"revision": revision, "code": code, "station": station} for code, station in pairs]
    connection.execute(insert(alias_moves), rows)


def codes_at(connection: Connection, station: str, revision: int | None) -> set[str]:
    """The codes whose deliveries counted for a station at a revision, or do now."""
    if revision is None:
        return set(execute(connection, _COUNTING_CODES, station=station).scalars())
    statement = """SELECT code FROM alias_moves WHERE station = :station AND revision <= :revision
        GROUP BY code HAVING mod(count(*), 2) = 1"""
    return {station, *execute(connection, statement, station=station, revision=revision).scalars()}


def counted_at(connection: Connection, series: Series, revision: int) -> list[Series]:
    """`counting_for`, at a revision at which the series' own station was no alias."""
    codes = codes_at(connection, series.station, revision)
    return find_series(connection, stations=codes, variable=series.variable, unlisted=True)


def months_carried(connection: Connection, series: Series) -> list[date]:
    """Every month that was ever delivered under the series' own code, or had a value there."""
    rows = execute(
        connection,
        """SELECT month FROM readings WHERE series = :series
           UNION SELECT month FROM timed_readings WHERE series = :series
           UNION SELECT month FROM observations WHERE series = :series""",
        series=series.id,
    )
    return list(rows.scalars())
