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
    station,
    station_forms,
    upload,
    value,
)
from hydromon.web.pages.admin import backups, fetching, first_user, issuer, mail, schedule, users
from hydromon.web.tasks import ConsoleTasks

_PAGES = (
    *(login, network, station, station_forms, upload, deliveries, review, value, days),
    *(bulletins, editions, audit, jobs),
    *(first_user, users, issuer, mail, fetching, schedule, backups),
)


def create_app(installation: Installation, setup_key: str | None = None) -> FastAPI:
    """Whoever has the `setup_key` may make the first user."""
    # FastAPI's own documentation would be open to all, and would load its scripts from a CDN.
    app = FastAPI(openapi_url=None, redirect_slashes=False, dependencies=[Depends(admit)])
    app.state.installation = installation
    app.state.tasks = ConsoleTasks(lambda: app.state.installation)
    app.state.setup_key = setup_key
    for module in (*_PAGES, routes, docs, service):
        app.include_router(module.router)
    app.add_middleware(protected)
    report_failures(app)
    return app
