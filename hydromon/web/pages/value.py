"""The form for one month's value."""

from datetime import date
from typing import Any

from fastapi import APIRouter, Response

from hydromon.errors import InputError
from hydromon.months import parse_month
from hydromon.pipeline.intake.review import enter_value
from hydromon.pipeline.selection import station_coded
from hydromon.store.database import Connection
from hydromon.store.record import record_of
from hydromon.store.stations import find_series, stations_by_code
from hydromon.text import typed_number
from hydromon.variables import VARIABLES
from hydromon.web.access import Admitted, allow
from hydromon.web.charts import chart_of
from hydromon.web.responses import page, redirect, url
from hydromon.web.visit import Visit

router = APIRouter()


@router.get("/value")
@allow("operator")
def value_form(visit: Admitted) -> Response:
    return _value_page(visit)


@router.post("/value")
@allow("operator")
def enter(visit: Admitted) -> Response:
    if visit.optional("look"):
        return _value_page(visit)
    station = visit.typed("station")
    try:
        visit.refuse_thousands("value")
        variable, month = visit.choice("variable", VARIABLES), parse_month(visit.typed("month"))
        value = typed_number(visit.typed("value"), "value")
        with visit.working() as work:
            enter_value(work, station, variable, month, value, visit.typed("why"))
    except InputError as error:
        return _value_page(visit, error)
    target = visit.optional("next") or url("/station", code=station, variable=variable)
    return redirect(visit, target, "saved")


def _value_page(visit: Visit, error: InputError | None = None) -> Response:
    with visit.reading() as connection:
        stations = stations_by_code(connection)
        try:
            context = _value_in_context(visit, connection, visit.month("month"))
        except InputError as wrong:
            context, error = None, error or wrong
    return page(visit, "value", error, stations=stations, context=context)


def _value_in_context(
    visit: Visit, connection: Connection, month: date | None
) -> dict[str, Any] | None:
    """None until the form names a month of a series that has data."""
    if not (month and visit.optional("station")):
        return None
    station = station_coded(connection, visit.typed("station"))
    for series in find_series(
        connection, stations=[station.code], variable=visit.typed("variable")
    ):
        if record := record_of(connection, series):
            return {
                "station": station,
                "series": series,
                "month": month,
                "current": next((row for row in record if row.month == month), None),
                "chart": chart_of(visit, series, record, about=(month, month)),
            }
    return None
