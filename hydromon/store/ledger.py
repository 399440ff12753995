"""The history of jobs: each run, and what became of each station in it."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Connection

from hydromon.store.changes import Author
from hydromon.store.sql import copy_in, execute, fetch, scalar

RunStatus = Literal["running", "done", "failed", "interrupted"]

# A process that dies cannot say so, but Postgres frees the lock that it held.
_COLUMNS = """id, job, period, attempt, scheduled, who, started_at, finished_at, summary, error,
    CASE WHEN status <> 'running' THEN status
         WHEN pg_try_advisory_xact_lock_shared(hashtextextended(lock, 0)) THEN 'interrupted'
         ELSE 'running' END AS status"""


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
    summary: str
    error: str | None


@dataclass(frozen=True)
class StationResult:
    station: str
    variable: str
    status: str
    """done, unchanged, silent, too_short or failed."""
    detail: str = ""


def start_run(
    connection: Connection, author: Author, job: str, period: str, attempt: int | None, lock: str
) -> int:
    """The caller already holds `lock`. Only the scheduler's runs have an `attempt`."""
    run: int = scalar(
        connection,
        """INSERT INTO runs (job, period, attempt, scheduled, who, lock, started_at, status)
           VALUES (:job, :period, :attempt, :scheduled, :who, :lock, :now, 'running')
           RETURNING id""",
        job=job,
        period=period,
        attempt=attempt or 1,
        scheduled=attempt is not None,
        who=author.who,
        lock=lock,
        now=author.now,
    )
    return run


def finish_run(
    connection: Connection,
    run: int,
    now: datetime,
    status: RunStatus,
    summary: str,
    error: str | None,
) -> None:
    execute(
        connection,
        """UPDATE runs SET finished_at = :now, status = :status, summary = :summary, error = :error
           WHERE id = :run""",
        run=run,
        now=now,
        status=status,
        summary=summary,
        error=error,
    )


def add_results(connection: Connection, run: int, results: Iterable[StationResult]) -> None:
    rows = ((run, *astuple(result)) for result in results)
    copy_in(connection, "run_results (run, station, variable, status, detail)", rows)


def list_runs(
    connection: Connection, job: str | None = None, limit: int | None = None, offset: int = 0
) -> list[Run]:
    """The latest first."""
    return fetch(
        connection,
        Run,
        f"""SELECT {_COLUMNS} FROM runs WHERE job = coalesce(:job, job)
            ORDER BY id DESC LIMIT :limit OFFSET :offset""",
        job=job,
        limit=limit,
        offset=offset,
    )


def find_run(connection: Connection, run: int) -> Run | None:
    found = fetch(connection, Run, f"SELECT {_COLUMNS} FROM runs WHERE id = :run", run=run)
    return found[0] if found else None


def latest_runs(connection: Connection) -> list[Run]:
    """Each job's last run, by the job's name."""
    return fetch(
        connection,
        Run,
        f"""SELECT {_COLUMNS} FROM runs
            WHERE id IN (SELECT max(id) FROM runs GROUP BY job) ORDER BY job""",
    )


def results_of(connection: Connection, run: int) -> list[StationResult]:
    """Failures first."""
    return fetch(
        connection,
        StationResult,
        """SELECT station, variable, status, detail FROM run_results WHERE run = :run
           ORDER BY status <> 'failed', station, variable""",
        run=run,
    )
