"""The health check, the static files, and the answer to every address that is not a route."""

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from hydromon.errors import HydromonError, NotFoundError
from hydromon.messages import Message
from hydromon.store.schema import stored_version
from hydromon.web.access import Admitted, allow
from hydromon.web.assets import asset

router = APIRouter()


@router.api_route("/healthz", methods=["GET", "HEAD"])
@allow("anyone")
def health(visit: Admitted) -> Response:
    try:
        with visit.reading() as connection:
            stored_version(connection)
    except HydromonError:
        return JSONResponse({"status": "failing", "database": "unavailable"}, 503)
    return JSONResponse({"status": "ok", "database": "ok"})


@router.get("/static/{name}")
@allow("anyone")
def static(name: str) -> Response:
    return asset(f"/static/{name}")


@router.get("/scripts/{name}")
@allow("viewer")
def script(name: str) -> Response:
    return asset(f"/scripts/{name}")


@router.get("/{path:path}")
@allow("viewer")
def nothing() -> Response:
    raise NotFoundError(Message("there is nothing at this address"))
