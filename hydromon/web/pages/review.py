"""The review queue, and the form for one value."""

from datetime import date
from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from hydromon.decisions import Verdict
from hydromon.errors import InputError
from hydromon.months import add_months, month_range, parse_month
from hydromon.pipeline.intake.review import decide, enter_value
from hydromon.pipeline.selection import one_series, station_coded
from hydromon.store.database import Connection
from hydromon.store.days import flagged_days
from hydromon.store.flags import Stretch, count_flags, flagged_stretches
from hydromon.store.record import record_of
from hydromon.store.stations import find_series, stations_by_code
from hydromon.text import typed_number
from hydromon.variables import VARIABLES
from hydromon.web.access import Admitted, allow
from hydromon.web.charts import chart_of
from hydromon.web.paging import PageNumber, page_from
from hydromon.web.responses import page, redirect, url
from hydromon.web.visit import Visit

router = APIRouter()

_MONTHS_OF_DAYS = 20
VERDICTS: tuple[Verdict, ...] = ("accepted", "rejected")


@router.get("/review")
@allow("viewer")
def queue(visit: Admitted, number: PageNumber = 1) -> Response:
    quality = visit.optional_choice("quality", ("suspect", "bad"))
    with visit.reading() as connection:
        typed = visit.optional("station")
        code = station_coded(connection, typed).code if typed else None
        shown = page_from(partial(flagged_stretches, connection, code, quality), number, size=8)
        cards = [_in_context(visit, connection, stretch) for stretch in shown.items]
        count = count_flags(connection, code, quality)
        stations = stations_by_code(connection)
        days = flagged_days(connection, code, _MONTHS_OF_DAYS) if number == 1 else []
    days = [each for each in days if quality in (None, each.quality)]
    return page(
        visit, "review", shown=shown, cards=cards, count=count, stations=stations, days=days
    )


@router.post("/review")
@allow("operator")
def rule(visit: Admitted) -> Response:
    verdict = visit.choice("verdict", VERDICTS)
    first = parse_month(visit.typed("from"))
    months = month_range(first, visit.month("to") or first)
    station, variable = visit.typed("station"), visit.optional("variable")
    with visit.working() as work:
        decide(work, verdict, station, variable, months, visit.typed("why"))
    return redirect(visit, visit.typed("next", "/review"), verdict)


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


def _in_context(visit: Visit, connection: Connection, stretch: Stretch) -> dict[str, Any]:
    series = one_series(connection, stretch.station, stretch.variable)
    record = record_of(connection, series)
    by_month = {row.month: row for row in record}
    return {
        "stretch": stretch,
        "flagged": [row for row in record if stretch.first <= row.month <= stretch.last],
        "before": by_month.get(add_months(stretch.first, -1)),
        "after": by_month.get(add_months(stretch.last, 1)),
        "chart": chart_of(visit, series, record, about=(stretch.first, stretch.last)),
    }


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
