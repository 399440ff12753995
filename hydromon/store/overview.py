"""The network at a glance: a row a series, and one for each station that has none yet."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection

from hydromon.station import Station
from hydromon.store.sql import fetch


@dataclass(frozen=True)
class Glance:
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
    stale_fills: bool
    """A neighbour's data were revised since the fills were made."""
    trained_through: date | None
    stale_fit: bool
    """The data behind the latest fit were revised since."""

    @property
    def station(self) -> Station:
        place = (self.river, self.basin, self.state, self.latitude, self.longitude)
        return Station(self.code, self.name, *place)


def overview(connection: Connection, station: str | None = None) -> list[Glance]:
    return fetch(
        connection,
        Glance,
        """WITH changed AS MATERIALIZED (
               SELECT station, variable,
                      (SELECT max(revision) FROM observations WHERE series = id) AS revision
               FROM series),
           used AS MATERIALIZED (
               SELECT series, revision, variable, unnest(neighbours) AS station
               FROM summaries JOIN series ON id = series
               WHERE fills > 0 AND station = coalesce(:station, station)),
           stale AS (
               SELECT DISTINCT series FROM used JOIN changed USING (station, variable)
               WHERE changed.revision > used.revision)
           SELECT code, name, river, basin, state, latitude, longitude,
                  s.id AS series_id, variable, low_threshold, high_threshold,
                  status = 'closed' AS closed, in_bulletin,
                  first_month, last_month, last_value, last_quality, last_class, percent_of_normal,
                  coalesce(months, 0) AS months, coalesce(fills, 0) AS fills,
                  coalesce(open_flags, 0) AS open_flags,
                  stale.series IS NOT NULL AS stale_fills, trained_through,
                  EXISTS (
                      SELECT FROM observations o WHERE o.series = s.id
                        AND o.revision > fit.revision AND o.month <= trained_through) AS stale_fit
           FROM stations LEFT JOIN series s ON station = code
           LEFT JOIN summaries m ON m.series = s.id LEFT JOIN stale ON stale.series = s.id
           LEFT JOIN LATERAL (
               SELECT trained_through, revision FROM fits WHERE series = s.id
               ORDER BY trained_through DESC, id DESC LIMIT 1) fit ON true
           WHERE code = coalesce(:station, code) AND code NOT IN (SELECT code FROM aliases)
             AND status <> 'removed'
           ORDER BY code, variable""",
        station=station,
    )
