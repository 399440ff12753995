"""A station, with its chart, forecast, values and history; and adding and editing stations."""

from typing import Any

from fastapi import APIRouter, Response

from hydromon.errors import InputError
from hydromon.months import cut_off_date
from hydromon.pipeline.forecasting.standing import freshest
from hydromon.pipeline.intake.aliases import other_codes
from hydromon.pipeline.intake.rain_gauges import gauges_fact
from hydromon.pipeline.intake.removal import remove_station
from hydromon.pipeline.intake.stations import (
    EDITABLE,
    THRESHOLDS,
    add_station,
    edit_station,
    import_stations,
)
from hydromon.pipeline.selection import one_series, station_coded
from hydromon.station import Station
from hydromon.store.changes import changes_to
from hydromon.store.database import Connection
from hydromon.store.forecasts import forecasts_in, outlooks_of
from hydromon.store.observations import revisions_of
from hydromon.store.overview import overview
from hydromon.store.record import record_of
from hydromon.store.stations import Series, basins, duties_of, find_series
from hydromon.web.access import Admitted, allow
from hydromon.web.charts import chart_of, fan_of
from hydromon.web.paging import PageNumber, page_from
from hydromon.web.responses import page, redirect, url
from hydromon.web.visit import Visit

router = APIRouter()


@router.get("/station")
@allow("viewer")
def station(visit: Admitted, number: PageNumber = 1) -> Response:
    with visit.reading() as connection:
        station, series = _chosen(visit, connection)
        glances = {row.variable: row for row in overview(connection, station.code) if row.variable}
        revisions = page_from(
            lambda limit, offset: revisions_of(connection, station.code, offset + limit)[offset:],
            number,
            size=20,
        )
        codes = other_codes(connection, station.code) | gauges_fact(connection, station.code)
        duties = duties_of(connection, station.code)
        changes = changes_to(connection, "station", station.code)
        shown = _series_shown(visit, connection, series) if series else {"record": []}
    return page(
        visit,
        "station",
        station=station,
        series=series,
        glances=glances,
        revisions=revisions,
        changes=changes,
        codes=codes,
        duties=duties,
        **shown,
    )


@router.get("/station/new")
@allow("operator")
def new_station_form(visit: Admitted) -> Response:
    return _form(visit, editing=False)


@router.post("/station/new")
@allow("operator")
def add(visit: Admitted) -> Response:
    try:
        with visit.working() as work:
            code = add_station(work, visit.typed("code"), _edits(visit)).code
    except InputError as error:
        return _form(visit, error, editing=False)
    return redirect(visit, url("/station", code=code), "saved")


@router.post("/station/import")
@allow("operator", upload=True)
def import_(visit: Admitted) -> Response:
    try:
        file = visit.sent_file()
        with visit.working() as work:
            report = import_stations(work, file.content, file.name)
    except InputError as error:
        return _form(visit, error, editing=False)
    return redirect(visit, "/", "imported" if report.new or report.changed else "unchanged")


@router.get("/station/edit")
@allow("operator")
def edit_form(visit: Admitted) -> Response:
    return _form(visit, editing=True)


@router.post("/station/edit")
@allow("operator")
def edit(visit: Admitted) -> Response:
    try:
        with visit.working() as work:
            changed = edit_station(work, visit.typed("code"), _edits(visit))
    except InputError as error:
        return _form(visit, error, editing=True)
    target = url("/station", code=visit.typed("code"), variable=visit.typed("variable"))
    return redirect(visit, target, "saved" if changed else "unchanged")


@router.post("/station/duties")
@allow("operator")
def set_duties(visit: Admitted) -> Response:
    edits = {
        "status": visit.choice("status", ("open", "closed")),
        "in_bulletin": bool(visit.optional("in_bulletin")),
    }
    with visit.working() as work:
        report = edit_station(work, visit.typed("code"), edits)
    return redirect(visit, url("/station", code=report.code), "saved" if report else "unchanged")


@router.post("/station/remove")
@allow("operator")
def remove(visit: Admitted) -> Response:
    try:
        with visit.working() as work:
            remove_station(work, visit.typed("code"), visit.typed("why"))
    except InputError as error:
        return _form(visit, error, editing=True)
    return redirect(visit, "/", "removed")


def _chosen(visit: Visit, connection: Connection) -> tuple[Station, Series | None]:
    station = station_coded(connection, visit.typed("code"))
    if variable := visit.optional("variable"):
        return station, one_series(connection, station.code, variable)
    return station, next(iter(find_series(connection, stations=[station.code])), None)


def _series_shown(visit: Visit, connection: Connection, series: Series) -> dict[str, Any]:
    record = record_of(connection, series)
    outlook = freshest(connection, series, outlooks_of(connection, series))
    forecasts = {e.model: e for e in forecasts_in(connection, [outlook] if outlook else [])}
    model, fan = visit.typed("model"), {}
    if outlook and outlook.lead_model:
        model = model if model in forecasts else outlook.lead_model
        fan = fan_of(forecasts[model], outlook.origin)
    return {
        "record": record,
        "outlook": outlook,
        "last_day_seen": outlook
        and outlook.days_seen
        and cut_off_date(outlook.origin, outlook.days_seen),
        "models": list(forecasts),
        "model": model,
        "fan": fan,
        "chart": chart_of(visit, series, record, fan=fan) if record else None,
    }


def _edits(visit: Visit) -> dict[str, str]:
    """Only the fields that were sent, because an empty one clears its fact."""
    visit.refuse_thousands("drainage_area_km2", *THRESHOLDS)
    return {name: visit.form[name] for name in EDITABLE if name in visit.form}


def _form(visit: Visit, error: InputError | None = None, *, editing: bool) -> Response:
    with visit.reading() as connection:
        station, series = _chosen(visit, connection) if editing else (None, None)
        known = basins(connection)
        codes = other_codes(connection, station.code) if station else {}
        duties = duties_of(connection, station.code) if station else None
    return page(
        visit,
        "station_form",
        error,
        station=station,
        series=series,
        basins=known,
        codes=codes,
        duties=duties,
    )
