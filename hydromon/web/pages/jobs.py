"""Starting long work, watching it, and the history of jobs."""

from datetime import date
from functools import partial

from fastapi import APIRouter, Response

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.months import add_months, parse_month
from hydromon.operations.ledger import recorded
from hydromon.pipeline.forecasting import hindcast as hindcasting
from hydromon.pipeline.intake.report import warnings_about
from hydromon.pipeline.monthly_round import run_to_date
from hydromon.pipeline.publishing.proof import require_publishable
from hydromon.pipeline.publishing.publish import Publication
from hydromon.pipeline.selection import latest_month, select_month, select_series
from hydromon.pipeline.work import Work
from hydromon.store.ledger import find_run, latest_runs, list_runs, results_of
from hydromon.store.stations import basins
from hydromon.web.access import Admitted, allow
from hydromon.web.pages.editions import edition_url
from hydromon.web.paging import Number, PageNumber, page_from, page_of
from hydromon.web.responses import document, page, redirect
from hydromon.web.tasks import ConsoleTask
from hydromon.web.visit import File, Visit

router = APIRouter()

_SUGGESTED_ORIGINS = 36


@router.get("/jobs")
@allow("viewer")
def history(visit: Admitted, number: PageNumber = 1) -> Response:
    return _history_page(visit, number)


@router.get("/jobs/{key}")
@allow("viewer")
def run_details(visit: Admitted, key: Number, number: PageNumber = 1) -> Response:
    with visit.reading() as connection:
        run, results = find_run(connection, key), results_of(connection, key)
    if run is None:
        raise NotFoundError(Message("there is nothing at this address"))
    return page(visit, "job", run=run, shown=page_of(results, number, size=100))


@router.post("/jobs/run")
@allow("operator")
def run(visit: Admitted) -> Response:
    basin = visit.optional("basin")
    try:
        select_series(visit.installation, basin=basin)
        with visit.working() as work:
            month = select_month(work, visit.month("month"))
            require_publishable(work, month, basin)
        task = ConsoleTask("run", f"{month:%Y-%m}", visit.who, then=edition_url(month, basin))
        return redirect(visit, visit.tasks.start(task, partial(_run, month, basin)).url)
    except InputError as error:
        return _history_page(visit, error=error)


@router.post("/jobs/hindcast")
@allow("operator")
def hindcast(visit: Admitted) -> Response:
    try:
        first, last = parse_month(visit.typed("from")), parse_month(visit.typed("to"))
        with visit.working() as work:
            hindcasting.check_origins(work, first, last)
        task = ConsoleTask("hindcast", f"{first:%Y-%m} – {last:%Y-%m}", visit.who)
        return redirect(visit, visit.tasks.start(task, partial(_hindcast, first, last)).url)
    except InputError as error:
        return _history_page(visit, error=error)


@router.get("/tasks/{key}")
@allow("viewer")
def task(visit: Admitted, key: str) -> Response:
    task = visit.tasks.find(visit.who, key)
    if task.ended is None:
        return page(visit, "tasks/progress", task=task)
    task.seen = True
    if task.then and not task.error:
        is_unchanged = isinstance(task.result, Publication) and not task.result.new
        return redirect(visit, task.then, "unchanged" if is_unchanged else task.notice)
    template = "tasks/refused" if task.then else f"tasks/{task.kind}"
    response = page(visit, template, task.error, task=task, warnings_about=warnings_about)
    # The page was found and is whole, even if what it reports is a refusal.
    response.status_code = 200
    return response


@router.get("/tasks/{key}/file")
@allow("viewer")
def task_file(visit: Admitted, key: str) -> Response:
    result = visit.tasks.find(visit.who, key).result
    if not isinstance(result, File):
        raise NotFoundError(Message("there is nothing at this address"))
    return document(result)


def _run(month: date, basin: str | None, work: Work) -> Publication:
    with recorded(work, "run", f"{month:%Y-%m}") as run:
        report = run_to_date(work, month, basin, "draft")
        run.add_outcomes(month, report.outcomes)
    return report.publication


def _hindcast(first: date, last: date, work: Work) -> tuple[int, hindcasting.HindcastReport]:
    with recorded(work, "hindcast", f"{first:%Y-%m} to {last:%Y-%m}") as run:
        report = hindcasting.hindcast(work, first, last, select_series(work.installation))
        run.add_hindcast(report)
    return run.id, report


def _history_page(visit: Visit, number: int = 1, error: InputError | None = None) -> Response:
    ended = add_months(visit.installation.month_at(visit.now), -1)
    with visit.reading() as connection:
        shown = page_from(partial(list_runs, connection, visit.optional("job")), number, size=25)
        jobs = [run.job for run in latest_runs(connection)]
        month, known = latest_month(connection, ended), basins(connection)
    origins = month and (add_months(month, -_SUGGESTED_ORIGINS), add_months(month, -1))
    return page(
        visit, "jobs", error, shown=shown, jobs=jobs, month=month, origins=origins, basins=known
    )
