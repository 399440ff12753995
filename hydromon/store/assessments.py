"""What the checks and the filling made of each series: open flags, fills and a summary."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from hydromon.store.sql import (
    among,
    columns,
    copy_in,
    execute,
    fetch,
    save_rows,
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
class Check:
    """What the tests found in one series, kept so that the same data are not tested twice."""

    digest: str
    """Of those data."""
    flags: dict[date, Finding]
    plausible: dict[date, float]
    """For each month in doubt that is beyond belief."""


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
    last_check: Check | None = None


class Assessed(NamedTuple):
    revision: int
    rules: str
    neighbours: list[str]
    is_revised: bool
    """Whether its own months have changed since."""


def current_findings(
    connection: Connection, series: Iterable[Series]
) -> dict[Series, dict[date, Finding]]:
    by_id = {each.id: each for each in series}
    found: dict[Series, dict[date, Finding]] = {each: {} for each in by_id.values()}
    stored = select(assessments.c.series, assessments.c.month, *columns(assessments, Finding))
    current = among(assessments.c.series, by_id), assessments.c.replaced_at.is_(None)
    for number, month, *rest in execute(connection, stored.where(*current)):
        found[by_id[number]][month] = Finding(*rest)
    return found


def replace_findings(
    connection: Connection, findings: Mapping[Series, Mapping[date, Finding]], now: datetime
) -> None:
    """Make `findings` the current ones, keeping the old as history."""
    changed = [
        (series, month)
        for series, before in current_findings(connection, findings).items()
        for month in sorted({*before, *findings[series]})
        if before.get(month) != findings[series].get(month)
    ]
    if not changed:
        return
    # A command that started earlier may commit later; its findings still come after.
    now = scalar(
        connection,
        """SELECT greatest(:now, max(made_at), max(replaced_at), (
                      SELECT made_at FROM revisions ORDER BY id DESC LIMIT 1))
           FROM assessments WHERE series = ANY(:series)""",
        now=now,
        series=[each.id for each in findings],
    )
    execute(
        connection,
        """UPDATE assessments a SET replaced_at = :now
           FROM unnest(CAST(:series AS int[]), CAST(:months AS date[])) c(series, month)
           WHERE (a.series, a.month) = (c.series, c.month) AND replaced_at IS NULL
             AND a.series = ANY(:all)""",
        now=now,
        all=[each.id for each in findings],
        series=[series.id for series, _ in changed],
        months=[month for _, month in changed],
    )
    copy_in(
        connection,
        "assessments (series, month, made_at, quality, test, fill, lower, upper, method)",
        ((s.id, month, now, *findings[s][month]) for s, month in changed if month in findings[s]),
    )


def save_summaries(connection: Connection, made: Iterable[SeriesSummary]) -> None:
    rows = [vars(each) | {"last_check": _as_json(each.last_check)} for each in made]
    save_rows(connection, summaries, rows)


def stored_checks(connection: Connection, series: Iterable[Series]) -> dict[int, Check]:
    """By series id."""
    statement = "SELECT series, last_check FROM summaries WHERE series = ANY(:series)"
    rows = execute(connection, statement, series=[each.id for each in series])
    return {
        number: Check(
            stored["digest"],
            {date.fromisoformat(month): Finding(*flag) for month, *flag in stored["flags"]},
            {date.fromisoformat(month): float(value) for month, value in stored["plausible"]},
        )
        for number, stored in rows
        if stored
    }


def _as_json(check: Check | None) -> dict[str, object] | None:
    if check is None:
        return None
    flags = [(month, flag.quality, flag.test) for month, flag in check.flags.items()]
    return {"digest": check.digest, "flags": flags, "plausible": list(check.plausible.items())}


def last_assessed(connection: Connection, series: Iterable[Series]) -> dict[int, Assessed]:
    """By series id, for those that ever were."""
    rows = execute(
        connection,
        """SELECT series, revision, rules, neighbours, EXISTS (
                      SELECT FROM observations o
                      WHERE o.series = m.series AND o.revision > m.revision)
           FROM summaries m WHERE series = ANY(:series)""",
        series=[each.id for each in series],
    )
    return {number: Assessed(*rest) for number, *rest in rows}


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
