"""The rain gauges of each station's catchment."""

from collections.abc import Iterable

from sqlalchemy import Connection, delete, insert

from hydromon.store.sql import execute
from hydromon.store.tables import rain_gauges


def gauges_by_station(connection: Connection, station: str | None = None) -> dict[str, list[str]]:
    """Those linked to it, or else itself if it has rain. An alias gives its station."""
    rows = execute(
        connection,
        """SELECT station, array_agg(DISTINCT gauge ORDER BY gauge) FROM (
               SELECT g.station, coalesce(a.station, gauge) AS gauge
               FROM rain_gauges g LEFT JOIN aliases a ON a.code = gauge
               UNION ALL
               SELECT station, station FROM series
               WHERE variable = 'rain' AND station NOT IN (SELECT station FROM rain_gauges)
           ) linked WHERE station = coalesce(:station, station)
           GROUP BY station ORDER BY station""",
        station=station,
    )
    return {row[0]: row[1] for row in rows}


def save_gauges(connection: Connection, station: str, gauges: Iterable[str]) -> None:
    """In place of those that it had."""
    execute(connection, delete(rain_gauges).filter_by(station=station))
    for gauge in gauges:
        execute(connection, insert(rain_gauges), station=station, gauge=gauge)


def unlink_station(connection: Connection, code: str) -> None:
    """Both from its gauges, and from the stations whose gauge it is."""
    either = (rain_gauges.c.station == code) | (rain_gauges.c.gauge == code)
    execute(connection, delete(rain_gauges).where(either))
