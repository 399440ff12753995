"""Stations and their series."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Connection, and_, func, select, true, update

from hydromon.station import Station
from hydromon.store import tables
from hydromon.store.sql import (
    among,
    columns,
    execute,
    fetch,
    fetch_one,
    save_row,
    where_given,
)

StationStatus = Literal["open", "closed", "removed"]

_IS_LISTED = and_(
    tables.stations.c.code.not_in(select(tables.aliases.c.code)),
    tables.stations.c.status != "removed",
)


@dataclass(frozen=True)
class Duties:
    """What is asked of a station."""

    status: StationStatus = "open"
    in_bulletin: bool = True

    @property
    def is_published(self) -> bool:
        return self.status == "open" and self.in_bulletin


@dataclass(frozen=True)
class Series:
    id: int
    station: str
    variable: str
    low_threshold: float | None = None
    high_threshold: float | None = None


def stations_by_code(
    connection: Connection, codes: Collection[str] | None = None, *, unlisted: bool = False
) -> dict[str, Station]:
    """An alias or a removed station is `unlisted`: it has a row, for its deliveries' sake."""
    found = select(*columns(tables.stations, Station)).where(true() if unlisted else _IS_LISTED)
    if codes is not None:
        found = found.where(among(tables.stations.c.code, codes))
    return {station.code: station for station in fetch(connection, Station, found.order_by("code"))}


def save_station(connection: Connection, station: Station) -> None:
    save_row(connection, tables.stations, **vars(station))


def duties_by_code(connection: Connection) -> dict[str, Duties]:
    rows = execute(connection, select(tables.stations.c.code, *columns(tables.stations, Duties)))
    return {code: Duties(*rest) for code, *rest in rows}


def duties_of(connection: Connection, code: str) -> Duties:
    found = select(*columns(tables.stations, Duties)).filter_by(code=code)
    return fetch_one(connection, Duties, found) or Duties()


def save_duties(connection: Connection, code: str, duties: Duties) -> None:
    execute(connection, update(tables.stations).filter_by(code=code), **vars(duties))


def basins(connection: Connection) -> list[str]:
    basin = tables.stations.c.basin
    named = select(basin).where(basin.is_not(None), _IS_LISTED)
    return list(connection.scalars(named.distinct().order_by(basin)))


def find_series(
    connection: Connection,
    *,
    stations: Collection[str] | None = None,
    variable: str | None = None,
    basin: str | None = None,
    unlisted: bool = False,
) -> list[Series]:
    wanted = where_given(tables.series, variable=variable) + where_given(
        tables.stations, basin=basin
    )
    if stations is not None:
        wanted.append(among(tables.series.c.station, stations))
    if not unlisted:
        wanted.append(_IS_LISTED)
    found = select(tables.series).join(tables.stations).where(*wanted)
    return fetch(connection, Series, found.order_by("station", "variable"))


def count_series(connection: Connection, variable: str) -> int:
    counted = select(func.count()).select_from(tables.series).filter_by(variable=variable)
    return connection.scalar(counted) or 0


def ensure_series(
    connection: Connection, keys: Collection[tuple[str, str]]
) -> dict[tuple[str, str], Series]:
    """Return the series for each (station, variable), creating those that are missing."""
    stations = [station for station, _ in keys]
    execute(
        connection,
        """INSERT INTO series (station, variable)
           SELECT * FROM unnest(CAST(:stations AS text[]), CAST(:variables AS text[]))
           EXCEPT SELECT station, variable FROM series
           ORDER BY 1, 2 ON CONFLICT DO NOTHING""",
        stations=stations,
        variables=[variable for _, variable in keys],
    )
    stored = find_series(connection, stations=stations, unlisted=True)
    found = {(each.station, each.variable): each for each in stored}
    return {key: found[key] for key in sorted(keys)}


def save_thresholds(connection: Connection, series: Series) -> None:
    levels = {"low_threshold": series.low_threshold, "high_threshold": series.high_threshold}
    execute(connection, update(tables.series).filter_by(id=series.id), **levels)


def lock_series(connection: Connection, series: Iterable[Series]) -> None:
    """Make other writers of these series' fits and forecasts wait for this transaction."""
    number = tables.series.c.id
    rows = select(number).where(among(number, (each.id for each in series))).order_by(number)
    execute(connection, rows.with_for_update(key_share=True))
