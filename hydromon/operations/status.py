"""How an installation is doing, and whether it needs someone's attention."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from hydromon.errors import InputError
from hydromon.operations.inbox.filing import rejected_files
from hydromon.operations.schedule.jobs import JOBS, load_jobs
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.record.freshness import ByFreshness, freshness, overdue_month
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
    problems: list[str]
    """Empty if all is well."""
    month: date
    """The latest month for which data should be in."""
    series: list[Glance]
    freshness: ByFreshness
    bulletin: Edition | None
    runs: list[Run]
    last_pass: datetime | None
    unsent_mail: int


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
    return Status(problems, month, series, fresh, bulletin, runs, last_pass, len(unsent))


def _scheduler_problems(
    installation: Installation, last_pass: datetime | None, now: datetime
) -> Iterator[str]:
    patience = timedelta(hours=installation.settings.schedule.stalled_hours)
    if last_pass and now - last_pass > patience:
        yield f"the scheduler has not run since {installation.local(last_pass):%Y-%m-%d %H:%M}"


def _job_problems(installation: Installation, connection: Connection) -> Iterator[str]:
    try:
        enabled = [job for job, times in load_jobs(installation.home).items() if times.enabled]
    except InputError as error:
        enabled = list(JOBS)
        yield str(error)
    for task in tasks.failing_tasks(connection):
        if task.job in enabled and task.failing_since:
            fate = "was given up" if task.state == "given_up" else "will be retried"
            since = f"{installation.local(task.failing_since):%Y-%m-%d %H:%M}"
            yield f"{task.title} has failed since {since}, and {fate}: {task.error}"


def _failed_by_hand(runs: list[Run], now: datetime) -> Iterator[str]:
    for run in runs:
        if run.status == "failed" and not run.scheduled and now - run.started_at < _RECENT:
            yield f"{run.job}, started by {run.who}, failed: {run.error}"


def _mail_problems(
    installation: Installation, connection: Connection, unsent: list[outbox.Mail]
) -> Iterator[str]:
    operators = installation.settings.mail.operators
    stuck = [
        each for each in unsent if each.error and (each.bulletin or each.recipient in operators)
    ]
    if stuck:
        yield f"mail not sent: {len(stuck)}, the first to {stuck[0].recipient}: {stuck[0].error}"
    subscribed = {each.basin for each in list_subscribers(connection) if each.basin}
    for basin in sorted(subscribed - set(basins(connection))):
        yield f"basin {basin!r} has subscribers, but no station"


def _data_problems(installation: Installation, series: ByFreshness, month: date) -> Iterator[str]:
    late, reporting = len(series.late), len(series.reporting)
    if late > installation.settings.schedule.late_share * reporting:
        yield f"{late} of {reporting} series have no data for {month:%Y-%m}"
    if series.silent and not reporting:
        yield "every series is silent"
    if rejected := list(rejected_files(installation.inbox)):
        yield f"rejected files: {len(rejected)}, the first {printable(str(rejected[0]))}"
