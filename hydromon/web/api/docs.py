"""The API's OpenAPI description, and a page drawn from it that needs no script from elsewhere."""

from functools import cache
from typing import Any

from fastapi import APIRouter, Response
from fastapi.openapi.utils import get_openapi
from fastapi.responses import JSONResponse

from hydromon import __version__
from hydromon.web.access import Admitted, allow
from hydromon.web.api import routes
from hydromon.web.responses import page

router = APIRouter()

Schema = dict[str, Any]


@router.get("/api/v1/openapi.json")
@allow("viewer")
def openapi() -> Response:
    return JSONResponse(_description())


@router.get("/docs")
@allow("viewer")
def docs(visit: Admitted) -> Response:
    operations = [
        operation
        | {"path": path, "method": method.upper(), "fields": _fields(operation)}
        | {"parameters": [each | _plain(each["schema"]) for each in operation["parameters"]]}
        for path, methods in _description()["paths"].items()
        for method, operation in methods.items()
    ]
    return page(visit, "docs", operations=operations)


@cache
def _description() -> Schema:
    description = get_openapi(title="hydromon", version=__version__, routes=routes.router.routes)
    description["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    return description | {"security": [{"token": []}]}


def _fields(operation: Schema) -> dict[str, Schema]:
    """Those of one row of a list, or else of the whole answer."""
    body = operation["responses"]["200"].get("content", {}).get("application/json")
    fields = _resolved(body["schema"])["properties"] if body else {}
    if "items" in fields:
        fields = _resolved(fields["items"]["items"])["properties"]
    return {name: _plain(schema) for name, schema in fields.items()}


def _resolved(reference: Schema) -> Schema:
    return dict(_description()["components"]["schemas"][reference["$ref"].rpartition("/")[2]])


def _plain(schema: Schema) -> Schema:
    """A value that may be null, described as the value alone."""
    return dict(schema.get("anyOf", [{}])[0] | schema)
