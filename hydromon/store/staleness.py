"""Which series' fills and fits rest on data that were revised since."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection

from hydromon.store.sql import fetch


@dataclass(frozen=True)
class Staleness:
    series: int
    stale_fills: bool
    """A neighbour's data were revised since the fills were made."""
    trained_through: date | None
    stale_fit: bool
    """The data behind the latest fit were revised since."""


def staleness(connection: Connection, station: str | None = None) -> dict[int | None, Staleness]:
    """By series id."""
    found = fetch(
        connection,
        Staleness,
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
           SELECT s.id AS series, stale.series IS NOT NULL AS stale_fills, trained_through,
                  EXISTS (
                      SELECT FROM observations o WHERE o.series = s.id
                        AND o.revision > fit.revision AND o.month <= trained_through) AS stale_fit
           FROM series s LEFT JOIN stale ON stale.series = s.id
           LEFT JOIN LATERAL (
               SELECT trained_through, revision FROM fits WHERE series = s.id
               ORDER BY trained_through DESC, id DESC LIMIT 1) fit ON true
           WHERE station = coalesce(:station, station)""",
        station=station,
    )
    return {each.series: each for each in found}
