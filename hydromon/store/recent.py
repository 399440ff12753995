"""The last months of many series at once, for a list that draws each one small."""

from collections.abc import Collection
from datetime import date

from sqlalchemy import Connection

from hydromon.store.sql import execute


def recent_values(
    connection: Connection, stations: Collection[str], months: int
) -> dict[tuple[str, str], dict[date, float]]:
    """By station and variable, the usable observations of the `months` up to its last one."""
    rows = execute(
        connection,
        """SELECT station, variable, month, value
           FROM series s JOIN summaries m ON m.series = s.id, LATERAL (
               SELECT DISTINCT ON (month) month, value, quality FROM observations o
               WHERE o.series = s.id AND month <= last_month
                 AND month > CAST(last_month - make_interval(months => :months) AS date)
               ORDER BY month, revision DESC) latest
           WHERE station = ANY(:stations) AND value IS NOT NULL AND quality IS DISTINCT FROM 'bad'
             AND NOT EXISTS (
                 SELECT FROM assessments a WHERE (a.series, a.month) = (s.id, latest.month)
                   AND replaced_at IS NULL AND a.quality = 'bad')
           ORDER BY month""",
        stations=list(stations),
        months=months,
    )
    recent: dict[tuple[str, str], dict[date, float]] = {}
    for station, variable, month, value in rows:
        recent.setdefault((station, variable), {})[month] = value
    return recent
