"""Telling the operators of each trouble once, when it begins."""

from collections.abc import Iterator, Sequence

from hydromon.levels import Level, thresholds_crossed
from hydromon.messages import NOTHING, Message
from hydromon.operations.inbox.filing import rejected_files
from hydromon.operations.ledger import Recording
from hydromon.operations.mail.envelopes import addressed
from hydromon.operations.mail.misgivings import Keyed, doubtful_data, held_bulletins
from hydromon.pipeline.record.freshness import freshness, last_ended_month
from hydromon.pipeline.record.watch import Watched, watch
from hydromon.pipeline.work import Work
from hydromon.reports.mail import (
    Crossing,
    DayCrossing,
    FailedJob,
    Killed,
    Quiet,
    RejectedFile,
    Silence,
    Trouble,
    Undelivered,
    alert_letter,
)
from hydromon.store import outbox
from hydromon.store.database import Connection
from hydromon.store.ledger import list_runs
from hydromon.store.levels import levels_by_series
from hydromon.store.overview import Glance, overview
from hydromon.store.sql import lock_until_commit
from hydromon.store.stations import Series, stations_by_code
from hydromon.store.tasks import failing_tasks
from hydromon.text import printable
from hydromon.variables import VARIABLES

_RECENT_RUNS = 200
_DAYS_TO_CLEAR = 3


def changed_troubles(work: Work) -> tuple[list[str], list[str]]:
    """The keys of those that have begun, and of those that have ended. None if no one listens."""
    if not (work.settings.mail.host and work.settings.mail.operators):
        return [], []
    with work.database.snapshot() as connection:
        lasting, told = _troubles(work, connection).keys(), outbox.raised_alerts(connection)
    return sorted(lasting - told), sorted(told - lasting)


def raise_alerts(work: Work, run: Recording) -> None:
    """Queue one message for each operator, with all that is new."""
    settings = work.settings
    with work.database.transaction() as connection:
        lock_until_commit(connection, "alerts")
        lasting, told = _troubles(work, connection), outbox.raised_alerts(connection)
        new = {key: trouble for key, trouble in lasting.items() if key not in told}
        if new:
            overrides, issuer = work.installation.overrides, settings.bulletin.issuer
            letter = alert_letter(settings.language, overrides, issuer, list(new.values()))
            topic = f"alert {work.now.isoformat()} run {run.id}"
            for operator in settings.mail.operators:
                outbox.queue(connection, addressed(work, letter, topic, operator))
        outbox.replace_alerts(connection, lasting, work.now)
    run.summary = Message(
        "%(new)s new, %(over)s over", new=len(new), over=len(told - lasting.keys())
    )


def _troubles(work: Work, connection: Connection) -> dict[str, Trouble]:
    told, series = outbox.raised_alerts(connection), overview(connection)
    watched = watch(work.installation, connection, work.now)
    return dict(
        [
            *held_bulletins(work, connection, series),
            *doubtful_data(work, connection, series, watched),
            *_failures(connection),
            *_kills(work, connection),
            *_rejections(work),
            *_by_months(work, series, told),
            *_by_days(connection, watched, told),
        ]
    )


def _kills(work: Work, connection: Connection) -> Keyed:
    """A scheduler that is stopped ends its run. One that is killed cannot."""
    for run in list_runs(connection, limit=_RECENT_RUNS):
        if run.scheduled and run.status == "interrupted" and not run.finished_at:
            time = f"{work.installation.local(run.started_at):%Y-%m-%d %H:%M}"
            job = f"{run.job} {run.period}".strip()
            yield (
                f"killed {run.id}",
                Killed(Message("%(job)s, begun at %(time)s", job=job, time=time)),
            )


def _failures(connection: Connection) -> Keyed:
    stuck = [mail for mail in outbox.unsent(connection) if mail.error]
    for task in failing_tasks(connection):
        # Mail about mail that is being retried would only join the queue.
        if task.job != "alerts" and not (task.job == "mail" and stuck):
            yield f"job {task.title}", FailedJob(task.title, task.error or NOTHING)
    for each in stuck:
        if each.state == "given_up" and not each.is_alert:
            yield (
                f"mail {each.id}",
                Undelivered(each.recipient, each.subject, each.error or NOTHING),
            )


def _rejections(work: Work) -> Keyed:
    inbox = work.installation.inbox
    for path, report in rejected_files(inbox).items():
        name = printable(str(path.relative_to(inbox)))
        yield f"file {name}", RejectedFile(name, printable(report.partition("\n")[0]))


def _by_months(work: Work, glances: list[Glance], told: set[str]) -> Keyed:
    """A month that has not ended, or is in doubt, may keep an alert going, but begins none."""
    ended = last_ended_month(work.installation, work.now)
    series = freshness(glances, ended)
    for each in series.silent:
        if each.variable and each.last_month:
            silence = Silence(each.code, each.name, each.variable, each.last_month)
            yield f"silent {each.variable} {each.code}", silence
    for each in series.reporting:
        if each.last_value is None or not (each.variable and each.last_month):
            continue
        where = (each.code, each.name, each.variable, each.last_month)
        for crossed in thresholds_crossed(each.low_threshold, each.high_threshold, each.last_value):
            key = f"{crossed.side} {each.variable} {each.code}"
            if (each.last_month <= ended and each.last_quality == "good") or key in told:
                yield key, Crossing(*where, each.last_value, crossed.value)


def _by_days(connection: Connection, watched: list[Watched], told: set[str]) -> Keyed:
    """A crossing lasts until several days are back: a river may hover at its threshold."""
    stations, levels = stations_by_code(connection), levels_by_series(connection)
    for each in watched:
        code, variable = each.series.station, each.series.variable
        where = (code, stations[code].name, variable)
        if each.is_quiet:
            yield f"quiet {variable} {code}", Quiet(*where, each.last_day)
        for age, (day, value) in enumerate(each.current[:_DAYS_TO_CLEAR]):
            for level in _reached(each.series, levels.get(each.series.id, ()), value):
                key = f"{level.side} day {variable} {code} {level.name}".rstrip()
                if not age or key in told:
                    yield key, DayCrossing(*where, day, value, level.value, level.name)


def _reached(series: Series, levels: Sequence[Level], value: float) -> Iterator[Level]:
    # A threshold of rain is a month's: every day is under it.
    low = None if VARIABLES[series.variable].aggregation == "sum" else series.low_threshold
    yield from thresholds_crossed(low, series.high_threshold, value)
    yield from (each for each in levels if each.is_reached_by(value))
