"""The archive of bulletins."""

from functools import partial

from fastapi import APIRouter, Response

from hydromon.errors import NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.publishing.folder import as_it_stands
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
from hydromon.web.responses import document, page
from hydromon.web.visit import File, Visit

router = APIRouter()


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
    with visit.reading() as connection:
        if not (file := file_named(connection, f"{month}/{name}")):
            raise NotFoundError(Message("there is nothing at this address"))
        if original and visit.user:
            return document(File(name, file_content(connection, file)))
        edition = edition_numbered(connection, file.bulletin)
        return document(File(name, as_it_stands(visit.installation, connection, edition, file)))
