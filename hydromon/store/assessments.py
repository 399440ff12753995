"""What the checks and the filling made of each series: open flags, fills and a summary."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import Connection, select, update

from hydromon.store.sql import (
    among,
    columns,
    copy_in,
    execute,
    fetch,
    save_row,
    scalar,
)
from hydromon.store.stations import Series
from hydromon.store.tables import assessments, summaries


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
    last_quality: str | None
    last_class: str | None
    percent_of_normal: float | None
    months: int
    fills: int
    open_flags: int


def replace_findings(
    connection: Connection, series: Series, findings: Mapping[date, Finding], now: datetime
) -> list[date]:
    """Make `findings` the current ones, keeping the old as history. Returns the months changed."""
    current = assessments.c.series == series.id, assessments.c.replaced_at.is_(None)
    stored = select(assessments.c.month, *columns(assessments, Finding)).where(*current)
    before = {month: Finding(*rest) for month, *rest in execute(connection, stored)}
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
        replaced = update(assessments).where(*current, among(assessments.c.month, changed))
        execute(connection, replaced, replaced_at=now)
        copy_in(
            connection,
            "assessments (series, month, made_at, quality, test, fill, lower, upper, method)",
            ((series.id, month, now, *findings[month]) for month in changed if month in findings),
        )
    return changed


def save_summary(connection: Connection, summary: SeriesSummary) -> None:
    save_row(connection, summaries, **vars(summary))


def assessed_at(connection: Connection, series: Series) -> int:
    """The revision that the stored assessment saw; zero if there is none."""
    return scalar(connection, select(summaries.c.revision).filter_by(series=series.id)) or 0


def neighbours_of(connection: Connection, series: Series) -> list[str]:
    """The stations that its last check held it against."""
    return scalar(connection, select(summaries.c.neighbours).filter_by(series=series.id)) or []


def series_to_assess(connection: Connection, rules: str) -> list[Series]:
    """Those assessed under other rules, or before the last change to a series of their variable."""
    return fetch(
        connection,
        Series,
        """WITH changed AS (
               SELECT variable, max((SELECT max(revision) FROM observations WHERE series = id))
               FROM series GROUP BY variable)
           SELECT s.* FROM series s JOIN summaries ON series = id JOIN changed USING (variable)
           WHERE (revision < changed.max OR rules <> :rules)
             AND station NOT IN (SELECT code FROM aliases)
           ORDER BY station, variable""",
        rules=rules,
    )
