"""When each job is next due, and bringing failed work forward."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from hydromon.operations.schedule.jobs import job_named
from hydromon.operations.schedule.timetable import Timetable
from hydromon.pipeline.installation import Installation
from hydromon.sources.login import forget_refusals
from hydromon.store import outbox, tasks
from hydromon.store.tasks import TaskState

_AFTER_INBOX = ("check", "train", "forecast", "verify", "bulletin")
_LONGEST_HOLD = timedelta(days=1)


@dataclass(frozen=True)
class Look:
    """What a job knows as it looks for work."""

    slot: datetime
    """Its latest time. Earlier ones that were missed are folded into it."""
    previous: datetime | None
    tasks: dict[str, TaskState]
    due_at: datetime


def look_at(installation: Installation, job: str, timetable: Timetable, now: datetime) -> Look:
    zone = installation.settings.time_zone
    with installation.database.snapshot() as connection:
        previous = tasks.last_looks(connection).get(job)
        states = tasks.tasks_of(connection, job)
        sweep = tasks.tasks_of(connection, "inbox").get("") if job in _AFTER_INBOX else None
    slot = timetable.last_slot(now, zone)
    # A look in the future means that the clock was set back.
    served = previous is not None and slot <= previous <= now
    times = [timetable.next_slot(now, zone) if served else now]
    times += [max(each.retry_at or now, now) for each in states.values() if each.state == "owed"]
    return Look(slot, previous, states, max(min(times), _held_until(sweep) or now))


def _held_until(sweep: TaskState | None) -> datetime | None:
    """While a failed sweep awaits its retry, a bulletin would lack data that have arrived."""
    if sweep and sweep.state == "owed" and sweep.failing_since:
        return sweep.failing_since + _LONGEST_HOLD
    return None


def retry(installation: Installation, job: str | None = None) -> list[str]:
    """Make failed work due again, with all its attempts. Returns a name for each piece."""
    if job in (None, "fetch"):
        forget_refusals(installation.service_tokens)
    with installation.database.transaction() as connection:
        revived = [task.title for task in tasks.revive_tasks(connection, job and job_named(job))]
        if job in (None, "mail") and (count := outbox.revive_mail(connection)):
            revived = [title for title in revived if title != "mail"] + [f"mail ({count} unsent)"]
    return revived
