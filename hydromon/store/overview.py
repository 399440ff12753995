"""The network at a glance: a row a series, and one for each station that has none yet."""

from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection

from hydromon.station import Station
from hydromon.store.sql import fetch_binary


class Glance(NamedTuple):
    code: str
    name: str | None
    river: str | None
    basin: str | None
    state: str | None
    latitude: float | None
    longitude: float | None
    series_id: int | None
    variable: str | None
    low_threshold: float | None
    high_threshold: float | None
    closed: bool
    in_bulletin: bool
    first_month: date | None
    last_month: date | None
    """The last month that it reported, be its value good or not."""
    last_value: float | None
    last_quality: str | None
    last_class: str | None
    percent_of_normal: float | None
    months: int
    fills: int
    open_flags: int

    @property
    def station(self) -> Station:
        place = (self.river, self.basin, self.state, self.latitude, self.longitude)
        return Station(self.code, self.name, *place)


def overview(connection: Connection, station: str | None = None) -> list[Glance]:
    rows = fetch_binary(
        connection,
        """SELECT code, name, river, basin, state, latitude, longitude,
                  s.id, variable, low_threshold, high_threshold, status = 'closed', in_bulletin,
                  first_month, last_month, last_value, last_quality, last_class, percent_of_normal,
                  coalesce(months, 0), coalesce(fills, 0), coalesce(open_flags, 0)
           FROM stations LEFT JOIN series s ON station = code
           LEFT JOIN summaries m ON m.series = s.id
           WHERE code = coalesce(:station, code) AND code NOT IN (SELECT code FROM aliases)
             AND status <> 'removed'
           ORDER BY code, variable""",
        station=station,
    )
    return list(map(Glance._make, rows))
