"""What each job finds to do. A job that finds nothing leaves no trace in the ledger."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from hydromon.messages import Message
from hydromon.operations.backup import back_up
from hydromon.operations.inbox.arrivals import arrivals
from hydromon.operations.inbox.sweep import sweep
from hydromon.operations.ledger import Recording
from hydromon.operations.mail import alerts, bulletins, sending, withdrawals
from hydromon.operations.schedule import monthly
from hydromon.operations.schedule.agenda import Look
from hydromon.operations.schedule.task import Task
from hydromon.pipeline.forecasting.verify import verify
from hydromon.pipeline.intake.fetch import Shift, Wanted, fetch
from hydromon.pipeline.record.assess import assess_stale, rules_of
from hydromon.pipeline.selection import select_series
from hydromon.pipeline.work import Work
from hydromon.sources.registry import SERVICES
from hydromon.store.enrolments import list_enrolments
from hydromon.store.revisions import latest_revision


def _plan_inbox(work: Work, look: Look) -> list[Task]:
    arrived = arrivals(work.installation.inbox, work.settings.schedule.settle_seconds)
    return [Task(lambda work, run: sweep(work, arrived, run), arrived)] if arrived else []


def _plan_fetch(work: Work, look: Look) -> list[Task]:
    """A task for each service, so that one's outage is no other's."""
    with work.database.snapshot() as connection:
        enrolled = {each.service for each in list_enrolments(connection)}
    return [
        Task(partial(_fetch, name, look.slot), look.slot, name, holds_up_the_next=False)
        for name, service in SERVICES.items()
        if name in enrolled and service.is_set_up(work.settings)
    ]


def _fetch(service: str, slot: datetime, work: Work, run: Recording) -> None:
    shift = Shift(slot, 60 * work.settings.schedule.fetch_minutes)
    run.add_fetch(fetch(work, Wanted(service=service), shift))


def _plan_check(work: Work, look: Look) -> list[Task]:
    return [Task(_check, (revision, rules_of(work)))] if (revision := _revision(work)) else []


def _check(work: Work, run: Recording) -> None:
    for series, failure in assess_stale(work).items():
        run.add(series.station, series.variable, "failed", failure.detail)


def _plan_verify(work: Work, look: Look) -> list[Task]:
    return [Task(_verify, (revision, work.this_month))] if (revision := _revision(work)) else []


def _verify(work: Work, run: Recording) -> None:
    run.summary = Message(
        "%(count)s pairs scored", count=verify(work, select_series(work.installation))
    )


def _plan_backup(work: Work, look: Look) -> list[Task]:
    """An empty database is left out: its backups would push out those of the one it replaced."""
    return [Task(_back_up, look.slot)] if _revision(work) else []


def _back_up(work: Work, run: Recording) -> None:
    path = back_up(work.installation, work.now, keep=work.settings.schedule.keep_backups)
    run.summary = Message("wrote %(file)s", file=path.name)


def _plan_alerts(work: Work, look: Look) -> list[Task]:
    changed = alerts.changed_troubles(work)
    return [Task(alerts.raise_alerts, changed)] if any(changed) else []


def _plan_mail(work: Work, look: Look) -> list[Task]:
    if not work.settings.mail.host:
        return []
    owed = [(edition.id, to.address) for edition, to in bulletins.owed_bulletins(work)]
    owed += [(edition.id, to.recipient) for edition, to in withdrawals.owed_withdrawals(work)]
    due = [(mail.id, mail.attempts) for mail in sending.due_mail(work)]
    return [Task(_mail, (owed, due))] if owed or due else []


def _mail(work: Work, run: Recording) -> None:
    try:
        withdrawals.queue_withdrawals(work)
        bulletins.queue_bulletins(work)
    finally:
        sending.deliver(work, run)


def _revision(work: Work) -> int:
    with work.database.snapshot() as connection:
        return latest_revision(connection)


PLANS: dict[str, Callable[[Work, Look], list[Task]]] = {
    "inbox": _plan_inbox,
    "fetch": _plan_fetch,
    "check": _plan_check,
    "train": monthly.plan_training,
    "forecast": monthly.plan_forecasts,
    "verify": _plan_verify,
    "bulletin": monthly.plan_bulletins,
    "backup": _plan_backup,
    "alerts": _plan_alerts,
    "mail": _plan_mail,
}
