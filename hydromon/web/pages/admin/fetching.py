"""Enrolling stations with the outside services, and fetching from them."""

import re
from functools import partial

from fastapi import APIRouter, Response

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.operations.ledger import recorded
from hydromon.pipeline.intake import fetch as step
from hydromon.pipeline.intake.fetch import FetchReport, Wanted
from hydromon.pipeline.work import Work
from hydromon.sources.registry import SERVICES
from hydromon.sources.service import Offer
from hydromon.store.enrolments import EVERYTHING, list_enrolments
from hydromon.store.stations import stations_by_code
from hydromon.variables import VARIABLES
from hydromon.web.access import Admitted, allow
from hydromon.web.paging import PageNumber, page_of
from hydromon.web.responses import page, redirect
from hydromon.web.tasks import ConsoleTask
from hydromon.web.visit import Visit

router = APIRouter(prefix="/admin")


@router.get("/fetch")
@allow("admin")
def enrolments(visit: Admitted, number: PageNumber = 1) -> Response:
    return _fetch_page(visit, number=number)


@router.post("/fetch/preview")
@allow("admin")
def preview(visit: Admitted) -> Response:
    try:
        service = SERVICES[visit.choice("source", SERVICES)]
        wanted = Wanted(
            re.findall(r"[^\s,;]+", visit.typed("station")),
            service.name,
            visit.optional("state"),
            visit.optional("basin"),
            visit.optional_choice("variable", VARIABLES),
            visit.month("from"),
        )
        if not (wanted.names_stations or service.comes_whole):
            raise InputError(Message("name the stations, or a state or a basin"))
        task = ConsoleTask("offers", service.title, visit.who, wanted)
        return redirect(visit, visit.tasks.start(task, partial(_offers, wanted)).url)
    except InputError as error:
        return _fetch_page(visit, error)


@router.post("/fetch")
@allow("admin")
def fetch(visit: Admitted) -> Response:
    """What a preview listed or, with none named, all that is enrolled."""
    key = visit.optional("preview")
    given = visit.tasks.find(visit.who, key).given if key else None
    wanted = given if isinstance(given, Wanted) else Wanted()
    task = ConsoleTask("fetch", SERVICES[wanted.service].title if wanted.service else "", visit.who)
    return redirect(visit, visit.tasks.start(task, partial(_fetch, wanted)).url)


@router.post("/fetch/stop")
@allow("admin")
def stop(visit: Admitted) -> Response:
    service, code = visit.choice("source", SERVICES), visit.typed("code")
    with visit.working() as work:
        step.stop_fetching(work, Wanted([] if code == EVERYTHING else [code], service))
    return redirect(visit, "/admin/fetch", "stopped")


def _offers(wanted: Wanted, work: Work) -> tuple[list[Offer], FetchReport]:
    report = FetchReport()
    return [offer for _, offer in step.preview(work, wanted, report)], report


def _fetch(wanted: Wanted, work: Work) -> tuple[int, FetchReport]:
    with recorded(work, "fetch") as run:
        report = step.fetch(work, wanted)
        run.add_fetch(report)
    return run.id, report


def _fetch_page(visit: Visit, error: InputError | None = None, number: int = 1) -> Response:
    with visit.reading() as connection:
        enrolled, stations = list_enrolments(connection), stations_by_code(connection)
    return page(
        visit,
        "admin/fetch",
        error,
        services=SERVICES,
        shown=page_of(enrolled, number),
        count=len(enrolled),
        stations=stations,
        everything=EVERYTHING,
    )
