"""Reading a request's body, up to a limit that holds whether or not it states its length."""

from fastapi import HTTPException, Request
from starlette.datastructures import UploadFile
from starlette.requests import ClientDisconnect
from starlette.types import Message as Event

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.readers.options import MEGABYTE
from hydromon.text import printable
from hydromon.web.visit import File, Visit

_FORM_BYTES = 64 * 1024
_MOST_FIELDS = 500
_LONGEST_FILE_NAME = 200


async def read_body(visit: Visit, *, upload: bool) -> None:
    """Fill in the visit's form and file. The API also takes a file as the whole body."""
    if upload:
        most = visit.installation.settings.ingest.max_file_mb
        reason = Message(
            "the file is over the limit of %(most)s MB (the setting ingest.max_file_mb)", most=most
        )
        request = _bounded(visit.request, most * MEGABYTE + _FORM_BYTES, reason)
    else:
        request = _bounded(visit.request, _FORM_BYTES, Message("This form holds too much text."))
    multipart = request.headers.get("content-type", "").lower().startswith("multipart/form-data")
    try:
        if visit.to_api and not multipart:
            content = await request.body()
            visit.file = File("upload", content) if content else None
        else:
            await _read_form(visit, request)
    except (ValueError, LookupError, ClientDisconnect):
        raise InputError(Message("the form arrived damaged or incomplete: send it again")) from None


async def _read_form(visit: Visit, request: Request) -> None:
    async with request.form(max_files=1, max_fields=_MOST_FIELDS) as form:
        for name, value in form.multi_items():
            if not isinstance(value, UploadFile):
                visit.form[name] = value.encode(errors="replace").decode()
            elif value.filename:
                visit.file = File(file_name(value.filename), await value.read())


def file_name(sent: str) -> str:
    """A label for people to read. It never becomes a path."""
    last = sent.replace("\\", "/").rpartition("/")[2]
    return printable(last)[-_LONGEST_FILE_NAME:] or "upload"


def _bounded(request: Request, limit: int, reason: Message) -> Request:
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and float(stated) > limit:
        raise HTTPException(413, reason)
    received = 0

    async def receive() -> Event:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise HTTPException(413, reason)
        return message

    return Request(request.scope, receive)
