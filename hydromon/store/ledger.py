"""The history of jobs: each run, and what became of each station in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Connection, func, select, text, update
from sqlalchemy.dialects.postgresql import insert

from hydromon.messages import NOTHING, Message
from hydromon.store.changes import Author
from hydromon.store.sql import add_row, columns, execute, fetch, fetch_one, where_given
from hydromon.store.tables import run_results, runs

RunStatus = Literal["running", "done", "failed", "interrupted"]
Fate = Literal["done", "unchanged", "silent", "too_short", "failed"]
"""What became of one series in a run."""


@dataclass(frozen=True)
class Run:
    id: int
    job: str
    period: str
    """What the run was for, such as "2011-12". Empty if the job has no periods."""
    attempt: int
    scheduled: bool
    """False if someone started it by hand."""
    who: str
    started_at: datetime
    finished_at: datetime | None
    status: RunStatus
    summary: Message
    error: Message | None


@dataclass(frozen=True)
class StationResult:
    station: str
    variable: str
    status: Fate
    detail: Message


# A process that dies cannot say so, but Postgres frees the lock that it held.
_STATUS = """CASE WHEN status <> 'running' THEN status
    WHEN pg_try_advisory_xact_lock_shared(hashtextextended(lock, 0)) THEN 'interrupted'
    ELSE 'running' END AS status"""
_RUNS = select(*(each for each in columns(runs, Run) if each is not runs.c.status), text(_STATUS))


def start_run(
    connection: Connection, author: Author, job: str, period: str, attempt: int | None, lock: str
) -> int:
    """The caller already holds `lock`. Only the scheduler's runs have an `attempt`."""
    return add_row(
        connection,
        runs,
        job=job,
        period=period,
        attempt=attempt or 1,
        scheduled=attempt is not None,
        who=author.who,
        lock=lock,
        started_at=author.now,
        status="running",
        summary=NOTHING,
    )


def finish_run(
    connection: Connection,
    run: int,
    now: datetime,
    status: RunStatus,
    summary: Message,
    error: Message | None,
) -> None:
    finished = update(runs).filter_by(id=run)
    execute(connection, finished, finished_at=now, status=status, summary=summary, error=error)


def add_results(connection: Connection, run: int, results: Iterable[StationResult]) -> None:
    if rows := [{"run": run, **vars(result)} for result in results]:
        connection.execute(insert(run_results), rows)


def list_runs(
    connection: Connection, job: str | None = None, limit: int | None = None, offset: int = 0
) -> list[Run]:
    """The latest first."""
    found = _RUNS.where(*where_given(runs, job=job)).order_by(runs.c.id.desc())
    return fetch(connection, Run, found.limit(limit).offset(offset))


def find_run(connection: Connection, run: int) -> Run | None:
    return fetch_one(connection, Run, _RUNS.where(runs.c.id == run))


def latest_runs(connection: Connection) -> list[Run]:
    """Each job's last run, by the job's name."""
    latest = select(func.max(runs.c.id)).group_by(runs.c.job)
    return fetch(connection, Run, _RUNS.where(runs.c.id.in_(latest)).order_by("job"))


def results_of(connection: Connection, run: int) -> list[StationResult]:
    """Failures first."""
    found = select(*columns(run_results, StationResult)).filter_by(run=run)
    ordered = found.order_by(run_results.c.status != "failed", "station", "variable")
    return fetch(connection, StationResult, ordered)
