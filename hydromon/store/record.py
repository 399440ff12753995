"""The record as users see it: observations with their quality, and fills, now or at a past time."""

from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import Connection

from hydromon.store.sql import fetch
from hydromon.store.stations import Series


@dataclass(frozen=True, slots=True)
class MonthlyValue:
    month: date
    value: float
    origin: str
    quality: str
    test: str
    """The test or person that decided the quality; for a fill, its method."""
    lower: float | None
    upper: float | None
    source: str


def record_of(
    connection: Connection, series: Series, known_at: datetime | None = None
) -> list[MonthlyValue]:
    """One row a month. A bad value stays visible, so the fill that stands in for it is not here."""
    return fetch(
        connection,
        MonthlyValue,
        """WITH known AS (SELECT coalesce(CAST(:known_at AS timestamptz), 'infinity') AS at),
           latest AS (
               SELECT DISTINCT ON (month) month, value, quality, test, source
               FROM observations JOIN revisions ON id = revision, known
               WHERE series = :series AND made_at <= at ORDER BY month, revision DESC),
           found AS (
               SELECT * FROM assessments, known
               WHERE series = :series AND made_at <= at
                 AND (replaced_at IS NULL OR replaced_at > at))
           SELECT month, value, 'observed' AS origin,
                  coalesce(found.quality, latest.quality, 'good') AS quality,
                  coalesce(found.test, latest.test, '') AS test,
                  NULL AS lower, NULL AS upper, coalesce(source, '') AS source
           FROM latest LEFT JOIN found USING (month) WHERE value IS NOT NULL
           UNION ALL
           SELECT month, fill, 'filled', 'good', method, lower, upper, ''
           FROM found LEFT JOIN latest USING (month) WHERE value IS NULL AND fill IS NOT NULL
           ORDER BY month""",
        series=series.id,
        known_at=known_at,
    )
