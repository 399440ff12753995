"""The jobs that have a task for each month: train, forecast and bulletin."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from hydromon.messages import Message, joined
from hydromon.months import add_months, month_range, parse_month
from hydromon.operations.ledger import Recording
from hydromon.operations.schedule.agenda import Look
from hydromon.operations.schedule.task import Task
from hydromon.pipeline.forecasting import forecast as steps
from hydromon.pipeline.monthly_round import run_to_date
from hydromon.pipeline.publishing.cut_off import day_to_date, part_months
from hydromon.pipeline.publishing.proof import refusal_of
from hydromon.pipeline.publishing.publish import Publication, publish
from hydromon.pipeline.record.freshness import (
    ByFreshness,
    freshness,
    last_ended_month,
    overdue_month,
)
from hydromon.pipeline.record.supplement import ocean_indices
from hydromon.pipeline.record.watch import is_awaited
from hydromon.pipeline.selection import select_series
from hydromon.pipeline.work import Work
from hydromon.store.bulletins import latest_edition
from hydromon.store.drafts import Draft, list_drafts
from hydromon.store.overview import overview
from hydromon.store.rain_gauges import gauges_by_station
from hydromon.store.revisions import last_change, last_change_of_days, latest_revision
from hydromon.store.rewrites import open_rewrites
from hydromon.store.stations import find_series
from hydromon.store.subscribers import list_subscribers


def plan_training(work: Work, look: Look) -> list[Task]:
    return [
        Task(partial(_train, month), basis, f"{month:%Y-%m}")
        for month, basis in _to_model(work, look)
    ]


def plan_forecasts(work: Work, look: Look) -> list[Task]:
    tasks = []
    for month, basis in _to_model(work, look):
        day = _reissue_cut_off(work, month)
        seen = part_months(work, month, day)
        tasks.append(Task(partial(_forecast, month, day), (basis, seen), f"{month:%Y-%m}"))
    return tasks


def plan_bulletins(work: Work, look: Look) -> list[Task]:
    with work.database.snapshot() as connection:
        subscribed = {each.basin for each in list_subscribers(connection)}
        abandoned = (task for task in look.tasks.values() if task.state == "given_up")
        months = (parse_month(task.period) for task in abandoned if task.period)
        missing = {month for month in months if not latest_edition(connection, month, None)}
        drafts, rewrites = list_drafts(connection), open_rewrites(connection)
    missing |= {each.month for each in drafts if not each.for_approval}
    overdue, settings = overdue_month(work.installation, work.now), work.settings.schedule
    tasks = []
    for month, everyone, data in _with_data(work, _open_months(work, look) | missing):
        period = f"{month:%Y-%m}"
        series = freshness((each for each in everyone.reporting if each.in_bulletin), month)
        if month <= overdue or period in look.tasks or _is_in(work, month, series):
            basins = sorted(
                {e.basin for e in series.reporting if e.basin and e.basin in subscribed}
            )
            days = {day_to_date(work, month, basin) for basin in (None, *basins)}
            seen = part_months(work, month, max(days))
            reserved = settings.wait_for_approval or [
                each.basin for each in drafts if each.month == month and each.for_approval
            ]
            codes = [each.code for each in series.reporting]
            basis = (data, basins, seen, codes, rewrites, reserved, settings.least_reported)
            tasks.append(Task(partial(_publish, month, basins), basis, period))
    return tasks


def _is_in(work: Work, month: date, series: ByFreshness) -> bool:
    with work.database.snapshot() as connection:
        return not series.late and not is_awaited(work.installation, connection, month, work.now)


def _to_model(work: Work, look: Look) -> Iterator[tuple[date, object]]:
    """Each open month, and what its models depend on."""
    for month, _, data in _with_data(work, _open_months(work, look)):
        yield month, (data, work.settings.forecast, work.settings.fill)


def _reissue_cut_off(work: Work, month: date) -> int:
    """The day before the last of the set days that has come, while the next month lasts."""
    if add_months(month, 1) != work.this_month:
        return 0
    come = (day for day in work.settings.schedule.reissue_days if day <= work.today.day)
    return max(come, default=1) - 1


def _open_months(work: Work, look: Look) -> set[date]:
    """The last month begun, which new data may revise; those since; and any awaiting a retry."""
    last = last_ended_month(work.installation, work.now)
    states = {parse_month(period): task.state for period, task in look.tasks.items() if period}
    begun = {month: state for month, state in states.items() if month <= last}
    first = max(begun, default=last_ended_month(work.installation, look.previous or work.now))
    return {*month_range(first, last), *(month for month in begun if begun[month] == "owed")}


def _with_data(work: Work, months: set[date]) -> Iterator[tuple[date, ByFreshness, object]]:
    """In order, the months in which any series still reported, and how their data stand."""
    with work.database.snapshot() as connection:
        glances = overview(connection)
        ids = [each.id for each in find_series(connection)]
        revisions = {
            month: (
                last_change(connection, ids, month),
                last_change_of_days(connection, ids, month),
            )
            for month in sorted(months)
        }
        names = work.settings.forecast.indices
        indices = list(ocean_indices(connection, latest_revision(connection), names))
        gauges = gauges_by_station(connection)
    closed = [each.code for each in glances if each.closed]
    for month, revision in revisions.items():
        if (series := freshness(glances, month)).reporting:
            yield month, series, (revision, gauges, indices, closed)


def _train(month: date, work: Work, run: Recording) -> None:
    run.add_outcomes(month, steps.train(work, month, select_series(work.installation)))


def _forecast(month: date, day: int, work: Work, run: Recording) -> None:
    """The plain forecast is made whatever the day, so that its track record goes on."""
    series = select_series(work.installation)
    outcomes = steps.forecast(work, month, series)
    if day:
        outcomes = steps.merged(outcomes, steps.forecast(work, month, series, day))
    run.add_outcomes(month, outcomes)


def _publish(month: date, basins: list[str], work: Work, run: Recording) -> None:
    if refusal := refusal_of(work, month, None):
        run.summary = refusal
        return
    report = run_to_date(work, month, intent="unattended")
    run.add_outcomes(month, report.outcomes)
    count = sum(bool(each.origin and each.origin < month) for each in report.outcomes)
    late = count and Message("with %(count)s series late", count=count)
    run.summary = joined(", ", [_told(report.publication), late])
    by_basin = [joined(": ", [basin, _publish_basin(work, month, basin)]) for basin in basins]
    run.summary = joined("; ", [run.summary, *by_basin])


def _publish_basin(work: Work, month: date, basin: str) -> Message:
    """One that was published by hand may have a cut-off of its own, and need its own forecasts."""
    if refusal := refusal_of(work, month, basin):
        return refusal
    day = day_to_date(work, month, basin)
    if day != day_to_date(work, month):
        steps.forecast(work, month, select_series(work.installation, basin=basin), day)
    return _told(publish(work, month, basin, day, "unattended"))


def _told(publication: Publication) -> Message:
    edition = publication.edition
    if isinstance(edition, Draft):
        return edition.message
    if publication.new and edition.minor:
        said = Message("published revision %(revision)s, too slight to mail")
    elif publication.new:
        said = Message("published revision %(revision)s")
    else:
        said = Message("no change since revision %(revision)s")
    return said.filled(revision=edition.revision)
