"""What the scheduler has done and still owes. Runs started by hand never touch it."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Connection

from hydromon.store.sql import execute, fetch, scalar


@dataclass(frozen=True)
class TaskState:
    job: str
    period: str
    basis: str
    state: Literal["owed", "done", "given_up"] = "owed"
    attempts: int = 0
    retry_at: datetime | None = None
    failing_since: datetime | None = None
    error: str | None = None

    @property
    def title(self) -> str:
        return f"{self.job} {self.period}".strip()

    def is_ready(self, now: datetime) -> bool:
        return self.state == "owed" and (self.retry_at is None or self.retry_at <= now)


def meet_job(connection: Connection, job: str, now: datetime) -> None:
    statement = "INSERT INTO jobs VALUES (:job, :now) ON CONFLICT DO NOTHING"
    execute(connection, statement, job=job, now=now)


def first_met(connection: Connection) -> datetime | None:
    """When a scheduler first ran here."""
    since: datetime | None = scalar(connection, "SELECT min(since) FROM jobs")
    return since


def last_looks(connection: Connection) -> dict[str, datetime]:
    rows = execute(connection, "SELECT name, looked_at FROM jobs WHERE looked_at IS NOT NULL")
    return {row.name: row.looked_at for row in rows}


def save_look(connection: Connection, job: str, now: datetime) -> None:
    execute(connection, "UPDATE jobs SET looked_at = :now WHERE name = :job", job=job, now=now)


def tasks_of(connection: Connection, job: str) -> dict[str, TaskState]:
    """By period, in order."""
    statement = "SELECT * FROM tasks WHERE job = :job ORDER BY period"
    return {task.period: task for task in fetch(connection, TaskState, statement, job=job)}


def failing_tasks(connection: Connection) -> list[TaskState]:
    statement = "SELECT * FROM tasks WHERE error IS NOT NULL ORDER BY job, period"
    return fetch(connection, TaskState, statement)


def save_task(connection: Connection, task: TaskState) -> None:
    execute(
        connection,
        """INSERT INTO tasks
           VALUES (:job, :period, :basis, :state, :attempts, :retry_at, :failing_since, :error)
           ON CONFLICT (job, period) DO UPDATE SET
               basis = :basis, state = :state, attempts = :attempts, retry_at = :retry_at,
               failing_since = :failing_since, error = :error""",
        **asdict(task),
    )


def drop_unfinished(connection: Connection, job: str, except_periods: Collection[str]) -> None:
    execute(
        connection,
        "DELETE FROM tasks WHERE job = :job AND state <> 'done' AND period <> ALL(:periods)",
        job=job,
        periods=list(except_periods),
    )


def revive_tasks(connection: Connection, job: str | None) -> list[TaskState]:
    """Give each failed task its attempts back, and make it due at once."""
    return fetch(
        connection,
        TaskState,
        """UPDATE tasks SET state = 'owed', attempts = 0, retry_at = NULL
           WHERE error IS NOT NULL AND job = coalesce(:job, job) RETURNING *""",
        job=job,
    )
