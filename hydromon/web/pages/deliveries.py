"""The files that were ingested: listing them, getting one back, and retracting one."""

from functools import partial

from fastapi import APIRouter, Response

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.operations.ledger import recorded
from hydromon.pipeline.intake import retract as step
from hydromon.pipeline.intake.report import SeriesReport
from hydromon.pipeline.work import Work
from hydromon.store.deliveries import Delivery, delivery_content, delivery_numbered, list_deliveries
from hydromon.store.readings import months_delivered
from hydromon.store.rewrites import open_rewrites
from hydromon.store.stations import find_series
from hydromon.text import required_reason
from hydromon.web.access import Admitted, allow
from hydromon.web.paging import Number, PageNumber, page_from, page_of
from hydromon.web.responses import download, page, redirect
from hydromon.web.tasks import ConsoleTask
from hydromon.web.visit import File, Visit

router = APIRouter()


@router.get("/deliveries")
@allow("viewer")
def deliveries(visit: Admitted, number: PageNumber = 1) -> Response:
    with visit.reading() as connection:
        shown = page_from(partial(list_deliveries, connection), number)
    return page(visit, "deliveries", shown=shown)


@router.get("/deliveries/{key}")
@allow("viewer")
def delivery(visit: Admitted, key: Number, number: PageNumber = 1) -> Response:
    return _delivery_page(visit, key, number)


@router.get("/deliveries/{key}/file")
@allow("viewer")
def delivery_file(visit: Admitted, key: Number) -> Response:
    with visit.reading() as connection:
        delivery = delivery_numbered(connection, key)
        return download(File(delivery.name, delivery_content(connection, delivery.id)))


@router.post("/deliveries/{key}/retract")
@allow("operator")
def retract(visit: Admitted, key: Number) -> Response:
    with visit.reading() as connection:
        delivery = delivery_numbered(connection, key)
    if delivery.retracted_at:
        return redirect(visit, f"/deliveries/{key}", "unchanged")
    try:
        why = required_reason(visit.typed("why"))
    except InputError as error:
        return _delivery_page(visit, key, error=error)
    task = ConsoleTask("retract", delivery.name, visit.who)
    return redirect(visit, visit.tasks.start(task, partial(_retract, delivery, why)).url)


@router.post("/deliveries/{key}/confirm")
@allow("operator")
def confirm(visit: Admitted, key: Number) -> Response:
    with visit.working() as work:
        confirmed = step.confirm(work, key)
    return redirect(visit, f"/deliveries/{key}", "confirmed" if confirmed else "unchanged")


def _retract(delivery: Delivery, why: str, work: Work) -> list[SeriesReport]:
    with recorded(work, "retract") as run:
        run.summary = Message(
            "%(file)s: delivery %(number)s", file=delivery.name, number=delivery.id
        )
        return step.retract(work, delivery.id, why)


def _delivery_page(
    visit: Visit, key: int, number: int = 1, error: InputError | None = None
) -> Response:
    with visit.reading() as connection:
        delivery = delivery_numbered(connection, key)
        months = months_delivered(connection, delivery.id)
        stored = find_series(connection, unlisted=True)
        carried = [(each, months[each.id]) for each in stored if each.id in months]
        rewrites = [each for each in open_rewrites(connection) if each.delivery == delivery.id]
    return page(
        visit,
        "delivery",
        error,
        delivery=delivery,
        shown=page_of(carried, number),
        rewrites=rewrites,
    )
