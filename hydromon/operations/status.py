"""How an installation is doing, and whether it needs someone's attention."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.operations.inbox.filing import rejected_files
from hydromon.operations.schedule.jobs import JOBS, load_jobs
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.record.freshness import ByFreshness, freshness, overdue_month
from hydromon.pipeline.record.watch import Watched, watch
from hydromon.store import outbox, tasks
from hydromon.store.bulletins import Edition, list_editions
from hydromon.store.database import Connection
from hydromon.store.ledger import Run, latest_runs
from hydromon.store.overview import Glance, overview
from hydromon.store.stations import basins
from hydromon.store.subscribers import list_subscribers
from hydromon.text import printable

_RECENT = timedelta(days=1)


@dataclass(frozen=True)
class Status:
    problems: list[Message]
    """Empty if all is well."""
    month: date
    """The latest month for which data should be in."""
    series: list[Glance]
    freshness: ByFreshness
    bulletin: Edition | None
    runs: list[Run]
    last_pass: datetime | None
    unsent_mail: int
    quiet: list[Watched]


def read_status(installation: Installation, now: datetime) -> Status:
    month = overdue_month(installation, now)
    with installation.database.snapshot() as connection:
        series = [each for each in overview(connection) if each.variable]
        fresh = freshness(series, month)
        runs = latest_runs(connection)
        last_pass = max(tasks.last_looks(connection).values(), default=None)
        unsent = outbox.unsent(connection)
        problems = [
            *_scheduler_problems(installation, last_pass, now),
            *_job_problems(installation, connection),
            *_failed_by_hand(runs, now),
            *_mail_problems(installation, connection, unsent),
            *_data_problems(installation, fresh, month),
        ]
        bulletin = next(iter(list_editions(connection, limit=1)), None)
        quiet = [each for each in watch(installation, connection, now) if each.is_quiet]
    return Status(problems, month, series, fresh, bulletin, runs, last_pass, len(unsent), quiet)


def _scheduler_problems(
    installation: Installation, last_pass: datetime | None, now: datetime
) -> Iterator[Message]:
    patience = timedelta(hours=installation.settings.schedule.stalled_hours)
    if last_pass and now - last_pass > patience:
        yield Message(
            "the scheduler has not run since %(time)s",
            time=f"{installation.local(last_pass):%Y-%m-%d %H:%M}",
        )


def _job_problems(installation: Installation, connection: Connection) -> Iterator[Message]:
    try:
        enabled = [job for job, times in load_jobs(installation.home).items() if times.enabled]
    except InputError as error:
        enabled = list(JOBS)
        yield error.message
    for task in tasks.failing_tasks(connection):
        if task.job in enabled and task.failing_since:
            fate = (
                Message("was given up") if task.state == "given_up" else Message("will be retried")
            )
            since = f"{installation.local(task.failing_since):%Y-%m-%d %H:%M}"
            yield Message(
                "%(task)s has failed since %(time)s, and %(fate)s: %(error)s",
                task=task.title,
                time=since,
                fate=fate,
                error=task.error,
            )


def _failed_by_hand(runs: list[Run], now: datetime) -> Iterator[Message]:
    for run in runs:
        if run.status == "failed" and not run.scheduled and now - run.started_at < _RECENT:
            yield Message("%(job)s, started by %(who)s, failed: %(error)s", **vars(run))


def _mail_problems(
    installation: Installation, connection: Connection, unsent: list[outbox.Mail]
) -> Iterator[Message]:
    operators = installation.settings.mail.operators
    stuck = [
        each for each in unsent if each.error and (each.bulletin or each.recipient in operators)
    ]
    if stuck:
        yield Message(
            "mail not sent: %(count)s, the first to %(recipient)s: %(error)s",
            count=len(stuck),
            recipient=stuck[0].recipient,
            error=stuck[0].error,
        )
    subscribed = {each.basin for each in list_subscribers(connection) if each.basin}
    for basin in sorted(subscribed - set(basins(connection))):
        yield Message("basin %(basin)s has subscribers, but no station", basin=repr(basin))


def _data_problems(
    installation: Installation, series: ByFreshness, month: date
) -> Iterator[Message]:
    late, reporting = len(series.late), len(series.reporting)
    if late > installation.settings.schedule.late_share * reporting:
        yield Message(
            "%(late)s of %(count)s series have no data for %(month)s",
            late=late,
            count=reporting,
            month=f"{month:%Y-%m}",
        )
    if series.silent and not reporting:
        yield Message("every series is silent")
    if rejected := list(rejected_files(installation.inbox)):
        yield Message(
            "rejected files: %(count)s, the first %(file)s",
            count=len(rejected),
            file=printable(str(rejected[0])),
        )
