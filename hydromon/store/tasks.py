"""What the scheduler has done and still owes. Runs started by hand never touch it."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Connection, delete, func, select, update
from sqlalchemy.dialects.postgresql import insert

from hydromon.messages import Message
from hydromon.store.sql import execute, fetch, save_row, scalar, where_given
from hydromon.store.tables import jobs, tasks


@dataclass(frozen=True)
class TaskState:
    job: str
    period: str
    basis: str
    state: Literal["owed", "done", "given_up"] = "owed"
    attempts: int = 0
    retry_at: datetime | None = None
    failing_since: datetime | None = None
    error: Message | None = None

    @property
    def title(self) -> str:
        return f"{self.job} {self.period}".strip()

    def is_ready(self, now: datetime) -> bool:
        return self.state == "owed" and (self.retry_at is None or self.retry_at <= now)


def meet_job(connection: Connection, job: str, now: datetime) -> None:
    execute(connection, insert(jobs).on_conflict_do_nothing(), name=job, since=now)


def first_met(connection: Connection) -> datetime | None:
    """When a scheduler first ran here."""
    since: datetime | None = scalar(connection, select(func.min(jobs.c.since)))
    return since


def last_looks(connection: Connection) -> dict[str, datetime]:
    return {job.name: job.looked_at for job in execute(connection, select(jobs)) if job.looked_at}


def save_look(connection: Connection, job: str, now: datetime) -> None:
    execute(connection, update(jobs).filter_by(name=job), looked_at=now)


def tasks_of(connection: Connection, job: str) -> dict[str, TaskState]:
    """By period, in order."""
    found = fetch(connection, TaskState, select(tasks).filter_by(job=job).order_by("period"))
    return {task.period: task for task in found}


def failing_tasks(connection: Connection) -> list[TaskState]:
    failing = select(tasks).where(tasks.c.error.is_not(None))
    return fetch(connection, TaskState, failing.order_by("job", "period"))


def save_task(connection: Connection, task: TaskState) -> None:
    save_row(connection, tasks, **vars(task))


def drop_unfinished(connection: Connection, job: str, except_periods: Collection[str]) -> None:
    unwanted = tasks.c.state != "done", tasks.c.period.not_in(list(except_periods))
    execute(connection, delete(tasks).filter_by(job=job).where(*unwanted))


def revive_tasks(connection: Connection, job: str | None) -> list[TaskState]:
    """Give each failed task its attempts back, and make it due at once."""
    failed = update(tasks).where(tasks.c.error.is_not(None), *where_given(tasks, job=job))
    due = failed.values(state="owed", attempts=0, retry_at=None)
    return fetch(connection, TaskState, due.returning(tasks))
