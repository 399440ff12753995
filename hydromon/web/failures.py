"""Errors, as a page for people and as JSON for programs."""

import logging

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException as StarletteException

from hydromon.errors import HydromonError, InputError
from hydromon.messages import Message, joined
from hydromon.store.database import DatabaseError
from hydromon.web.headers import PROTECTIONS
from hydromon.web.responses import Refusal, page, reason_of, redirect, status_of, url
from hydromon.web.visit import Visit

log = logging.getLogger(__name__)


def report_failures(app: FastAPI) -> None:
    for kind in (HydromonError, StarletteException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _report)


def _report(request: Request, raised: Exception) -> Response:
    visit, error = Visit.of(request), _as_refusal(raised)
    status = status_of(error)
    if status == 401 and not visit.to_api:
        return redirect(visit, url("/login", next=visit.here != "/" and visit.here))
    response: Response
    if visit.to_api:
        headers = error.headers if isinstance(error, HTTPException) else None
        response = JSONResponse({"detail": str(reason_of(error))}, status, headers)
    else:
        response = page(visit, "failure", error, status=status)
    # The answer to an unforeseen error passes through no middleware.
    response.headers.update(PROTECTIONS)
    return response


def _as_refusal(error: Exception) -> Refusal:
    if isinstance(error, DatabaseError):
        # Its message can name hosts and paths, and strangers reach the login page.
        log.error("Error: %s", error)
        return HTTPException(503, Message("The database did not answer. Try again in a moment."))
    if isinstance(error, HydromonError):
        return error
    if isinstance(error, StarletteException):
        return HTTPException(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        causes = ((e["loc"][-1], e.get("ctx", {}).get("error") or e["msg"]) for e in error.errors())
        return InputError(joined("; ", (joined(": ", each) for each in causes)))
    return HTTPException(500, Message("Something went wrong. The server's log has the details."))
