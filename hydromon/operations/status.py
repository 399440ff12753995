"""How an installation is doing, and whether it needs someone's attention."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from hydromon.errors import InputError
from hydromon.messages import Message, shortened
from hydromon.operations.inbox.filing import rejected_files
from hydromon.operations.schedule.jobs import JOBS, load_jobs
from hydromon.operations.settings_check import settings_problems
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.record.freshness import ByFreshness, freshness, overdue_month
from hydromon.pipeline.record.watch import Watched, watch
from hydromon.store import outbox, tasks
from hydromon.store.bulletins import Edition, list_editions
from hydromon.store.database import Connection
from hydromon.store.drafts import Draft, list_drafts
from hydromon.store.ledger import Run, latest_runs
from hydromon.store.overview import Glance, overview
from hydromon.store.rewrites import open_rewrites
from hydromon.store.staleness import staleness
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
    drafts: list[Draft]
    stale_fits: list[Glance]


def read_status(installation: Installation, now: datetime) -> Status:
    month = overdue_month(installation, now)
    with installation.database.snapshot() as connection:
        series = [each for each in overview(connection) if each.variable]
        fresh, ages = freshness(series, month), staleness(connection)
        runs = latest_runs(connection)
        last_pass = max(tasks.last_looks(connection).values(), default=None)
        unsent = outbox.unsent(connection)
        drafts = list_drafts(connection)
        bulletin = next(iter(list_editions(connection, limit=1, standing=True)), None)
        problems = [
            *_home_problems(installation, bulletin),
            *settings_problems(installation, connection),
            *_scheduler_problems(installation, last_pass, now),
            *_job_problems(installation, connection),
            *_failed_by_hand(runs, now),
            *_mail_problems(installation, connection, unsent),
            *_data_problems(installation, fresh, month),
            *_record_problems(connection, series),
            *(each.message for each in drafts if each.is_overdue(now)),
        ]
        quiet = [each for each in watch(installation, connection, now) if each.is_quiet]
    stale = [each for each in series if ages[each.series_id].stale_fit]
    return Status(
        problems, month, series, fresh, bulletin, runs, last_pass, len(unsent), quiet, drafts, stale
    )


def _home_problems(installation: Installation, bulletin: Edition | None) -> Iterator[Message]:
    """With a database elsewhere, nothing else would show that the home had been lost."""
    for folder in [installation.inbox, *[installation.bulletins] * bool(bulletin)]:
        if not folder.is_dir():
            yield Message("%(folder)s has vanished: is the home's disk there?", folder=folder)


def _record_problems(connection: Connection, series: list[Glance]) -> Iterator[Message]:
    if not any(each.last_month for each in series):
        yield Message("there are no data: add some with `hydromon ingest`")
    yield from shortened([each.message for each in open_rewrites(connection)], 5)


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
        each for each in unsent if each.error and (not each.is_alert or each.recipient in operators)
    ]
    if stuck:
        yield Message(
            "mail not sent: %(count)s, the first to %(recipient)s: %(error)s",
            count=len(stuck),
            recipient=stuck[0].recipient,
            error=stuck[0].error,
        )
    subscribers = list_subscribers(connection)
    if (subscribers or operators) and not installation.settings.mail.host:
        yield Message("there is no mail server: set mail.host and mail.sender")
    subscribed = {each.basin for each in subscribers if each.basin}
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
