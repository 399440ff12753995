"""A piece of a job's work, and one attempt at it."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from hashlib import sha256

from hydromon.errors import HydromonError, explain
from hydromon.messages import Message
from hydromon.operations.ledger import Recording, recorded
from hydromon.pipeline.work import Work
from hydromon.store.database import DatabaseError
from hydromon.store.tasks import TaskState, save_task
from hydromon.text import printable

Clock = Callable[[], datetime]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Task:
    run: Callable[[Work, Recording], None]
    basis: object
    """What the work depends on. Once done, it is owed again only when this changes."""
    period: str = ""
    holds_up_the_next: bool = True

    def standing(self, job: str, stored: TaskState | None) -> TaskState:
        basis = sha256(ascii(self.basis).encode()).hexdigest()[:16]
        if stored is None:
            return TaskState(job, self.period, basis)
        if stored.basis == basis:
            return stored
        return replace(stored, basis=basis, state="owed", attempts=0, retry_at=None)


def attempt(work: Work, task: Task, state: TaskState, clock: Clock) -> TaskState:
    """The attempt is counted first, so that a task that kills its process is given up too."""
    settings = work.settings.schedule
    if state.attempts >= settings.attempts:
        error: Message | None = state.error or Message("its process died at every attempt")
    else:
        before, state = state, replace(state, attempts=state.attempts + 1, retry_at=None)
        _save(work, state)
        try:
            error, unfinished = _run(work, task, state)
        except (SystemExit, KeyboardInterrupt):
            with suppress(DatabaseError):
                _save(work, before)
            raise
        if unfinished:
            return _save(work, replace(before, retry_at=None))
    if error is None:
        return _save(work, replace(state, state="done", failing_since=None, error=None))
    state = replace(state, error=error, failing_since=state.failing_since or work.now)
    if state.attempts < settings.attempts:
        return _save(work, replace(state, retry_at=clock() + settings.wait_after(state.attempts)))
    log.error("%s: given up. `hydromon schedule retry` tries again", state.title)
    return _save(work, replace(state, state="given_up", retry_at=None))


def _run(work: Work, task: Task, state: TaskState) -> tuple[Message | None, bool]:
    """Return the error, if it failed, and whether it has more to do."""
    context = {"job": state.job, "period": state.period, "attempt": state.attempts}
    fault, unfinished = None, False
    try:
        with recorded(work, state.job, state.period, attempt=state.attempts) as run:
            context["run"] = run.id
            task.run(work, run)
        error, unfinished = run.failure, run.unfinished
    except Exception as raised:
        error = explain(raised)
        fault = None if isinstance(raised, HydromonError | OSError) else raised
    if error:
        log.error(
            "%s failed: %s", state.title, printable(str(error)), extra=context, exc_info=fault
        )
    else:
        log.info("%s: %s", state.title, run.description or "done", extra=context)
    return error, unfinished


def _save(work: Work, state: TaskState) -> TaskState:
    with work.database.transaction() as connection:
        save_task(connection, state)
    return state
