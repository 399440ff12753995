"""The application: every route, behind one guard."""

from fastapi import Depends, FastAPI

from hydromon.pipeline.installation import Installation
from hydromon.web import service
from hydromon.web.access import admit
from hydromon.web.api import docs, routes
from hydromon.web.failures import report_failures
from hydromon.web.headers import protected
from hydromon.web.pages import (
    audit,
    bulletins,
    days,
    deliveries,
    editions,
    jobs,
    login,
    network,
    review,
    stations,
    upload,
    users,
)
from hydromon.web.tasks import ConsoleTasks

_PAGES = (
    login,
    network,
    stations,
    upload,
    deliveries,
    review,
    days,
    bulletins,
    editions,
    audit,
    jobs,
    users,
)


def create_app(installation: Installation) -> FastAPI:
    # FastAPI's own documentation would be open to all, and would load its scripts from a CDN.
    app = FastAPI(openapi_url=None, redirect_slashes=False, dependencies=[Depends(admit)])
    app.state.installation = installation
    app.state.tasks = ConsoleTasks(installation)
    for module in (*_PAGES, routes, docs, service):
        app.include_router(module.router)
    app.add_middleware(protected)
    report_failures(app)
    return app
