"""The archive of bulletins, and the public's front page."""

from functools import partial

from fastapi import APIRouter, Response

from hydromon.errors import NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.publishing.notices import as_it_stands
from hydromon.pipeline.publishing.site import as_workbook, front_page
from hydromon.store.bulletins import (
    edition_numbered,
    file_content,
    file_named,
    files_of,
    list_editions,
)
from hydromon.store.drafts import list_drafts
from hydromon.web.access import Admitted, allow
from hydromon.web.paging import PageNumber, page_from
from hydromon.web.responses import document, page, url
from hydromon.web.visit import File, Visit

router = APIRouter()


@router.get("/public")
@allow("viewer", bulletins=True)
def front(visit: Admitted) -> Response:
    """Those who have not logged in also get it at the root."""

    def address_in(language: str) -> str:
        return url("/language", to=language, next=visit.path)

    login = None if visit.user else "/login"
    with visit.reading() as connection:
        html = front_page(
            visit.installation, connection, visit.t.language, "/bulletins/", address_in, login
        )
    return document(File("index.html", html.encode()))


@router.get("/bulletins")
@allow("viewer", bulletins=True)
def archive(visit: Admitted, number: PageNumber = 1) -> Response:
    with visit.reading() as connection:
        editions = partial(list_editions, connection, standing=not visit.user)
        shown = page_from(editions, number, size=24)
        files = files_of(connection, list(shown.items))
        drafts = list_drafts(connection) if visit.may("operator") else []
    return page(visit, "bulletins", shown=shown, files=files, drafts=drafts)


@router.get("/bulletins/{month}/{name}")
@allow("viewer", bulletins=True)
def bulletin(visit: Admitted, month: str, name: str) -> Response:
    return stored_bulletin(visit, month, name)


def stored_bulletin(visit: Visit, month: str, name: str, *, original: bool = False) -> Response:
    """From the database: no address ever reaches the file system."""
    stem, _, suffix = name.rpartition(".")
    stored = f"{month}/{stem}.csv" if suffix == "xlsx" else f"{month}/{name}"
    with visit.reading() as connection:
        if not (file := file_named(connection, stored)):
            raise NotFoundError(Message("there is nothing at this address"))
        if original and visit.user and suffix != "xlsx":
            return document(File(name, file_content(connection, file)))
        edition = edition_numbered(connection, file.bulletin)
        read = as_workbook if suffix == "xlsx" else as_it_stands
        return document(File(name, read(visit.installation, connection, edition, file)))
