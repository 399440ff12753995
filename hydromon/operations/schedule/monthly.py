"""The jobs that have a task for each month: train, forecast and bulletin."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial

from hydromon.messages import Message, joined
from hydromon.months import month_range, parse_month
from hydromon.operations.ledger import Recording
from hydromon.operations.schedule.agenda import Look
from hydromon.operations.schedule.task import Task
from hydromon.pipeline.forecasting import forecast as steps
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.publishing.publish import Publication, publish
from hydromon.pipeline.record.freshness import (
    ByFreshness,
    freshness,
    last_ended_month,
    overdue_month,
)
from hydromon.pipeline.selection import select_series
from hydromon.pipeline.work import Work
from hydromon.store.bulletins import latest_edition
from hydromon.store.overview import overview
from hydromon.store.revisions import last_change
from hydromon.store.stations import Series, find_series
from hydromon.store.subscribers import list_subscribers

_Step = Callable[[Work, date, Sequence[Series]], list[steps.Outcome]]


def plan_training(work: Work, look: Look) -> list[Task]:
    return _plan_modelling(work, look, steps.train)


def plan_forecasts(work: Work, look: Look) -> list[Task]:
    return _plan_modelling(work, look, steps.forecast)


def plan_bulletins(work: Work, look: Look) -> list[Task]:
    with work.database.snapshot() as connection:
        subscribed = {each.basin for each in list_subscribers(connection)}
        abandoned = (task for task in look.tasks.values() if task.state == "given_up")
        months = (parse_month(task.period) for task in abandoned if task.period)
        missing = {month for month in months if not latest_edition(connection, month, None)}
    overdue = overdue_month(work.installation, work.now)
    tasks = []
    for month, series, revision in _with_data(work, _open_months(work, look) | missing):
        period = f"{month:%Y-%m}"
        if month <= overdue or not series.late or period in look.tasks:
            basins = sorted(
                {e.basin for e in series.reporting if e.basin and e.basin in subscribed}
            )
            tasks.append(Task(partial(_publish, month, basins), (revision, basins), period))
    return tasks


def _plan_modelling(work: Work, look: Look, step: _Step) -> list[Task]:
    settings = (work.settings.forecast, work.settings.fill)
    return [
        Task(partial(_model, step, month), (revision, settings), f"{month:%Y-%m}")
        for month, _, revision in _with_data(work, _open_months(work, look))
    ]


def _open_months(work: Work, look: Look) -> set[date]:
    """The last month begun, which new data may revise; those since; and any awaiting a retry."""
    last = last_ended_month(work.installation, work.now)
    states = {parse_month(period): task.state for period, task in look.tasks.items() if period}
    begun = {month: state for month, state in states.items() if month <= last}
    first = max(begun, default=last_ended_month(work.installation, look.previous or work.now))
    return {*month_range(first, last), *(month for month in begun if begun[month] == "owed")}


def _with_data(work: Work, months: set[date]) -> Iterator[tuple[date, ByFreshness, int | None]]:
    """In order, the months in which any series still reported, and their data's last revision."""
    with work.database.snapshot() as connection:
        glances = overview(connection)
        ids = [each.id for each in find_series(connection)]
        revisions = {month: last_change(connection, ids, month) for month in sorted(months)}
    for month, revision in revisions.items():
        if (series := freshness(glances, month)).reporting:
            yield month, series, revision


def _model(step: _Step, month: date, work: Work, run: Recording) -> None:
    run.add_outcomes(month, step(work, month, select_series(work.installation)))


def _publish(month: date, basins: list[str], work: Work, run: Recording) -> None:
    report = run_month(work, month)
    run.add_outcomes(month, report.outcomes)
    count = sum(bool(each.origin and each.origin < month) for each in report.outcomes)
    late = count and Message("with %(count)s series late", count=count)
    run.summary = joined(", ", [_told(report.publication), late])
    by_basin = [joined(": ", [basin, _told(publish(work, month, basin))]) for basin in basins]
    run.summary = joined("; ", [run.summary, *by_basin])


def _told(publication: Publication) -> Message:
    revision = publication.edition.revision
    if publication.new and publication.edition.minor:
        return Message("published revision %(revision)s, too slight to mail", revision=revision)
    if publication.new:
        return Message("published revision %(revision)s", revision=revision)
    return Message("no change since revision %(revision)s", revision=revision)
