"""What the checks and the filling made of each series: open flags, fills and a summary."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import Connection

from hydromon.store.sql import copy_in, execute, fetch, scalar
from hydromon.store.stations import Series


class Finding(NamedTuple):
    """A month's open flag, its fill, or both: a bad value is filled like a gap."""

    quality: str | None = None
    test: str | None = None
    fill: float | None = None
    lower: float | None = None
    upper: float | None = None
    method: str | None = None


@dataclass(frozen=True)
class SeriesSummary:
    series: int
    revision: int
    rules: str
    """The settings and version behind the assessment."""
    neighbours: list[str]
    first_month: date | None
    last_month: date | None
    last_value: float | None
    last_class: str | None
    percent_of_normal: float | None
    months: int
    fills: int
    open_flags: int


@dataclass(frozen=True)
class Flag:
    station: str
    name: str | None
    variable: str
    month: date
    value: float
    quality: str
    test: str


def replace_findings(
    connection: Connection, series: Series, findings: Mapping[date, Finding], now: datetime
) -> list[date]:
    """Make `findings` the current ones, keeping the old as history. Returns the months changed."""
    rows = execute(
        connection,
        """SELECT month, quality, test, fill, lower, upper, method FROM assessments
           WHERE series = :series AND replaced_at IS NULL""",
        series=series.id,
    )
    before = {month: Finding(*rest) for month, *rest in rows}
    changed = sorted(m for m in {*before, *findings} if before.get(m) != findings.get(m))
    if changed:
        # A command that started earlier may commit later; its findings still come after.
        now = scalar(
            connection,
            """SELECT greatest(:now, max(made_at), max(replaced_at), (
                          SELECT made_at FROM revisions ORDER BY id DESC LIMIT 1))
               FROM assessments WHERE series = :series""",
            now=now,
            series=series.id,
        )
        execute(
            connection,
            """UPDATE assessments SET replaced_at = :now
               WHERE series = :series AND replaced_at IS NULL AND month = ANY(:months)""",
            now=now,
            series=series.id,
            months=changed,
        )
        copy_in(
            connection,
            "assessments (series, month, made_at, quality, test, fill, lower, upper, method)",
            ((series.id, month, now, *findings[month]) for month in changed if month in findings),
        )
    return changed


def save_summary(connection: Connection, summary: SeriesSummary) -> None:
    values = asdict(summary)
    execute(
        connection,
        f"""INSERT INTO summaries ({", ".join(values)})
            VALUES ({", ".join(f":{column}" for column in values)})
            ON CONFLICT (series) DO UPDATE
            SET {", ".join(f"{column} = :{column}" for column in values)}""",
        **values,
    )


def assessed_at(connection: Connection, series: Series) -> int:
    """The revision that the stored assessment saw; zero if there is none."""
    statement = "SELECT revision FROM summaries WHERE series = :series"
    return scalar(connection, statement, series=series.id) or 0


def series_to_assess(connection: Connection, rules: str) -> list[Series]:
    """Those assessed under other rules, or before the last change to a series of their variable."""
    return fetch(
        connection,
        Series,
        """WITH changed AS (
               SELECT variable, max((SELECT max(revision) FROM observations WHERE series = id))
               FROM series GROUP BY variable)
           SELECT s.* FROM series s JOIN summaries ON series = id JOIN changed USING (variable)
           WHERE revision < changed.max OR rules <> :rules ORDER BY station, variable""",
        rules=rules,
    )


def open_flags(
    connection: Connection, *, station: str | None = None, limit: int | None = None, offset: int = 0
) -> list[Flag]:
    """The latest months first, since they bear most on the next forecast."""
    return fetch(
        connection,
        Flag,
        """SELECT station, name, variable, month, quality, test, (
                      SELECT value FROM observations o
                      WHERE (o.series, o.month) = (a.series, a.month)
                      ORDER BY revision DESC LIMIT 1) AS value
           FROM assessments a JOIN series s ON s.id = a.series JOIN stations ON code = station
           WHERE replaced_at IS NULL AND quality IS NOT NULL
             AND station = coalesce(:station, station)
           ORDER BY month DESC, station, variable LIMIT :limit OFFSET :offset""",
        station=station,
        limit=limit,
        offset=offset,
    )
