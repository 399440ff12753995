"""One pass: each job that is due looks for work, and does it."""

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

from hydromon.errors import explain
from hydromon.operations.ledger import Recording
from hydromon.operations.schedule.agenda import Look, look_at
from hydromon.operations.schedule.plans import PLANS
from hydromon.operations.schedule.task import Clock, Task, attempt
from hydromon.operations.schedule.timetable import Timetable
from hydromon.pipeline.work import Work
from hydromon.store import tasks
from hydromon.store.changes import Author
from hydromon.store.database import DatabaseError
from hydromon.store.tasks import TaskState

_PATIENCE_SECONDS = 3


@dataclass
class Pass:
    attempted: list[TaskState] = field(default_factory=list)
    """Each task as its attempt left it."""
    yielded: bool = False
    """Another scheduler was at work, and does the rest."""

    @property
    def failed(self) -> bool:
        return any(task.error for task in self.attempted)


def run_due(work: Work, jobs: dict[str, Timetable], clock: Clock) -> Pass:
    """A job's failure is recorded and stops no other job. Only losing the database raises."""
    done = Pass()
    for job in _in_order(work, jobs):
        if not jobs[job].enabled:
            continue
        # Taken for each job, so that a lock lost in one costs no other.
        with _turn(work) as taken:
            if not taken:
                return replace(done, yielded=True)
            work = _at(work, clock)
            look = look_at(work.installation, job, jobs[job], work.now)
            if look.due_at <= work.now:
                done.attempted += _run_job(work, job, look, clock)
    return done


def _in_order(work: Work, jobs: Collection[str]) -> list[str]:
    """The other jobs wait for a fetch's first attempt, but not for its later ones."""
    with work.database.snapshot() as connection:
        is_behind = any(
            each.state == "owed" for each in tasks.tasks_of(connection, "fetch").values()
        )
    return sorted(jobs, key=lambda job: job == "fetch" and is_behind)


@contextmanager
def _turn(work: Work) -> Iterator[bool]:
    """Postgres takes a moment to free the lock of a scheduler that has ended."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        with work.database.exclusive("scheduler", wait=False, fence=True) as taken:
            if taken or time.monotonic() > deadline:
                yield taken
                return
        time.sleep(0.1)


def _run_job(work: Work, job: str, look: Look, clock: Clock) -> list[TaskState]:
    with work.database.transaction() as connection:
        tasks.meet_job(connection, job, work.now)
    attempted = []
    for task in _plan(work, job, look):
        state = task.standing(job, look.tasks.get(task.period))
        if state.is_ready(work.now):
            state = attempt(_at(work, clock), task, state, clock)
            attempted.append(state)
        # Months go in order: the next waits until this one is done, or given up.
        if state.state == "owed" and task.holds_up_the_next:
            break
    with work.database.transaction() as connection:
        tasks.save_look(connection, job, work.now)
    return attempted


def _plan(work: Work, job: str, look: Look) -> list[Task]:
    """Failed work that is no longer wanted is forgotten. A fault in looking is a failed task."""
    try:
        planned = PLANS[job](work, look)
    except DatabaseError:
        raise
    except Exception as error:
        return [Task(partial(_fail, error), explain(error))]
    with work.database.transaction() as connection:
        tasks.drop_unfinished(connection, job, [task.period for task in planned])
    return planned


def _fail(error: Exception, work: Work, run: Recording) -> None:
    raise error


def _at(work: Work, clock: Clock) -> Work:
    return replace(work, author=Author(work.author.who, clock()))
