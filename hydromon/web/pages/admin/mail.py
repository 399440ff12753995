"""Subscribers, the operators who get alerts, and trying the mail server."""

import re
from collections.abc import Callable
from functools import partial

from fastapi import APIRouter, Response

from hydromon.errors import InputError
from hydromon.operations.configure import change_settings
from hydromon.operations.mail.sending import send_trial
from hydromon.operations.mail.subscriptions import subscribe, unsubscribe
from hydromon.pipeline.work import Work
from hydromon.settings.operations import mail_address
from hydromon.store.stations import basins
from hydromon.store.subscribers import list_subscribers
from hydromon.web.access import Admitted, allow
from hydromon.web.paging import PageNumber, page_of
from hydromon.web.responses import page, redirect
from hydromon.web.tasks import ConsoleTask
from hydromon.web.visit import Visit

router = APIRouter(prefix="/admin")

_HERE = "/admin/mail"


@router.get("/mail")
@allow("admin")
def mail(visit: Admitted, number: PageNumber = 1) -> Response:
    return _mail_page(visit, number=number)


@router.post("/subscribers")
@allow("admin")
def add(visit: Admitted) -> Response:
    def step(work: Work) -> None:
        for address in _addresses(visit.typed("addresses")) or [""]:
            subscribe(work, address, visit.optional("basin"), visit.optional("language"))

    return _change(visit, step)


@router.post("/subscribers/remove")
@allow("admin")
def remove(visit: Admitted) -> Response:
    address, basin = visit.typed("address"), visit.optional("basin")
    return _change(visit, lambda work: unsubscribe(work, address, basin, only=True))


@router.post("/operators")
@allow("admin")
def set_operators(visit: Admitted) -> Response:
    def step(work: Work) -> None:
        change_settings(work, {"mail.operators": _addresses(visit.typed("operators"))})
        visit.reload_settings()

    return _change(visit, step)


@router.post("/mail/test")
@allow("admin")
def test(visit: Admitted) -> Response:
    try:
        address = mail_address(visit.typed("to"))
        task = ConsoleTask("trial", address, visit.who, then=_HERE, notice="mailed")
        return redirect(visit, visit.tasks.start(task, partial(send_trial, address=address)).url)
    except InputError as error:
        return _mail_page(visit, error)


def _addresses(typed: str) -> list[str]:
    """All are checked before any is used."""
    return [mail_address(each) for each in re.findall(r"[^\s,;]+", typed)]


def _change(visit: Visit, step: Callable[[Work], object]) -> Response:
    try:
        with visit.working() as work:
            step(work)
    except InputError as error:
        return _mail_page(visit, error)
    return redirect(visit, _HERE, "saved")


def _mail_page(visit: Visit, error: InputError | None = None, number: int = 1) -> Response:
    with visit.reading() as connection:
        subscribers, known = list_subscribers(connection), basins(connection)
    shown = page_of(subscribers, number)
    return page(visit, "admin/mail", error, shown=shown, count=len(subscribers), basins=known)
