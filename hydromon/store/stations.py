"""Stations and their series."""

from collections.abc import Collection
from dataclasses import asdict, dataclass

from sqlalchemy import Connection

from hydromon.station import Station
from hydromon.store.sql import execute, fetch


@dataclass(frozen=True)
class Series:
    id: int
    station: str
    variable: str
    low_threshold: float | None = None
    high_threshold: float | None = None


def stations_by_code(
    connection: Connection, codes: Collection[str] | None = None
) -> dict[str, Station]:
    stations = fetch(
        connection,
        Station,
        "SELECT * FROM stations WHERE :all OR code = ANY(:codes) ORDER BY code",
        all=codes is None,
        codes=list(codes or ()),
    )
    return {station.code: station for station in stations}


def save_station(connection: Connection, station: Station) -> None:
    execute(
        connection,
        """INSERT INTO stations
           VALUES (:code, :name, :river, :basin, :state, :latitude, :longitude, :drainage_area_km2)
           ON CONFLICT (code) DO UPDATE SET
               name = :name, river = :river, basin = :basin, state = :state, latitude = :latitude,
               longitude = :longitude, drainage_area_km2 = :drainage_area_km2""",
        **asdict(station),
    )


def basins(connection: Connection) -> list[str]:
    statement = "SELECT DISTINCT basin FROM stations WHERE basin IS NOT NULL ORDER BY basin"
    return list(execute(connection, statement).scalars())


def find_series(
    connection: Connection,
    *,
    stations: Collection[str] | None = None,
    variable: str | None = None,
    basin: str | None = None,
) -> list[Series]:
    return fetch(
        connection,
        Series,
        """SELECT series.* FROM series JOIN stations ON code = station
           WHERE (:all OR station = ANY(:stations))
             AND variable = coalesce(:variable, variable)
             AND (CAST(:basin AS text) IS NULL OR basin = :basin)
           ORDER BY station, variable""",
        all=stations is None,
        stations=list(stations or ()),
        variable=variable,
        basin=basin,
    )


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
    found = {(s.station, s.variable): s for s in find_series(connection, stations=stations)}
    return {key: found[key] for key in sorted(keys)}


def save_thresholds(connection: Connection, series: Series) -> None:
    execute(
        connection,
        """UPDATE series SET low_threshold = :low_threshold, high_threshold = :high_threshold
           WHERE id = :id""",
        **asdict(series),
    )


def lock_series(connection: Connection, series: Series) -> None:
    """Make other writers of this series' fits and forecasts wait for this transaction."""
    execute(connection, "SELECT FROM series WHERE id = :id FOR NO KEY UPDATE", id=series.id)
