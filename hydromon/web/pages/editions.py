"""One month's bulletin: its draft and what is doubtful in it; commentary, approval, withdrawal."""

from collections.abc import Callable
from datetime import date

from fastapi import APIRouter, Response

from hydromon.commentary import Commentary
from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.months import parse_month
from hydromon.pipeline.publishing import editions
from hydromon.pipeline.publishing.publish import Publication
from hydromon.pipeline.work import Work
from hydromon.store import bulletins, drafts
from hydromon.store.commentaries import commentary_on
from hydromon.web.access import Admitted, allow
from hydromon.web.responses import document, page, redirect, url
from hydromon.web.tasks import ConsoleTask
from hydromon.web.visit import File, Visit

router = APIRouter()


@router.get("/edition")
@allow("operator")
def edition(visit: Admitted) -> Response:
    return _edition_page(visit)


@router.get("/drafts/{name}")
@allow("operator")
def draft_file(visit: Admitted, name: str) -> Response:
    with visit.reading() as connection:
        content = drafts.draft_file_content(connection, name)
    if content is None:
        raise NotFoundError(Message("there is nothing at this address"))
    return document(File(name, content))


@router.post("/edition/comment")
@allow("operator")
def comment(visit: Admitted) -> Response:
    (month, basin), settings = _named(visit), visit.installation.settings
    texts: dict[str, str] = {e: visit.typed(f"text-{e}") for e in settings.bulletin.languages}
    signature = visit.typed("signature")
    try:
        # Now, so that a refusal keeps what was typed.
        editions.revised(settings, Commentary(), texts, signature)
        return _start(
            visit, "comment", lambda work: editions.comment(work, month, basin, texts, signature)
        )
    except InputError as error:
        return _edition_page(visit, error)


@router.post("/edition/approve")
@allow("operator")
def approve(visit: Admitted) -> Response:
    (month, basin), typed = _named(visit), visit.typed("draft")
    read = int(typed) if typed.isdecimal() and len(typed) < 10 else 0
    return _start(visit, "approve", lambda work: editions.approve(work, month, basin, read=read))


@router.post("/edition/discard")
@allow("operator")
def discard(visit: Admitted) -> Response:
    with visit.working() as work:
        editions.discard(work, *_named(visit))
    return redirect(visit, "/bulletins", "discarded")


@router.post("/edition/withdraw")
@allow("operator")
def withdraw(visit: Admitted) -> Response:
    month, basin = _named(visit)
    try:
        with visit.working() as work:
            editions.withdraw(work, month, basin, visit.typed("why"))
    except InputError as error:
        return _edition_page(visit, error)
    return redirect(visit, edition_url(month, basin), "withdrawn")


def edition_url(month: date, basin: str | None) -> str:
    return url("/edition", month=f"{month:%Y-%m}", basin=basin)


def _named(visit: Visit) -> tuple[date, str | None]:
    return parse_month(visit.typed("month")), visit.optional("basin")


def _start(visit: Visit, kind: str, step: Callable[[Work], Publication]) -> Response:
    named = _named(visit)
    task = ConsoleTask(kind, bulletins.bulletin_name(*named), visit.who, then=edition_url(*named))
    return redirect(visit, visit.tasks.start(task, step).url)


def _edition_page(visit: Visit, error: InputError | None = None) -> Response:
    month, basin = _named(visit)
    with visit.reading() as connection:
        draft = drafts.draft_of(connection, month, basin)
        last = bulletins.latest_edition(connection, month, basin)
        if not (draft or last):
            raise NotFoundError(Message("there is nothing at this address"))
        return page(
            visit,
            "edition",
            error,
            month=month,
            basin=basin,
            draft=draft,
            draft_files=drafts.files_of_draft(connection, draft) if draft else [],
            last=last,
            files=bulletins.files_of(connection, [last] if last else []),
            commentary=commentary_on(connection, month, basin),
            longest=(editions.LONGEST_COMMENTARY, editions.LONGEST_SIGNATURE),
        )
