"""The archive of bulletins."""

from functools import partial

from fastapi import APIRouter, Response

from hydromon.errors import NotFoundError
from hydromon.messages import Message
from hydromon.store.bulletins import file_content, files_of, list_editions
from hydromon.web.access import Admitted, allow
from hydromon.web.paging import PageNumber, page_from
from hydromon.web.responses import document, page
from hydromon.web.visit import File, Visit

router = APIRouter()


@router.get("/bulletins")
@allow("viewer", bulletins=True)
def archive(visit: Admitted, number: PageNumber = 1) -> Response:
    with visit.reading() as connection:
        shown = page_from(partial(list_editions, connection), number, size=24)
        files = files_of(connection, list(shown.items))
        months = {edition.month for edition in shown.items}
        every = [each for month in months for each in list_editions(connection, month)]
    latest = {(each.month, each.basin): each.revision for each in reversed(every)}
    return page(visit, "bulletins", shown=shown, files=files, latest=latest)


@router.get("/bulletins/{month}/{name}")
@allow("viewer", bulletins=True)
def bulletin(visit: Admitted, month: str, name: str) -> Response:
    return stored_bulletin(visit, month, name)


def stored_bulletin(visit: Visit, month: str, name: str) -> Response:
    """From the database: no address ever reaches the file system."""
    with visit.reading() as connection:
        content = file_content(connection, f"{month}/{name}")
    if content is None:
        raise NotFoundError(Message("there is nothing at this address"))
    return document(File(name, content))
