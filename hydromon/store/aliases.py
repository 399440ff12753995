"""Other codes that stand for a station."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, delete, select

from hydromon.store.sql import execute, fetch, save_row, where_given
from hydromon.store.stations import Series
from hydromon.store.tables import aliases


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
        """SELECT * FROM series WHERE variable = :variable AND station IN (
               SELECT code FROM aliases WHERE station = :station
               UNION
               SELECT :station WHERE NOT EXISTS (SELECT FROM aliases WHERE code = :station))""",
        station=series.station,
        variable=series.variable,
    )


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
