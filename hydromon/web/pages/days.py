"""The days of one month, and rulings on them."""

from fastapi import APIRouter, Response

from hydromon.days import NO_DAY
from hydromon.errors import InputError
from hydromon.months import add_months, day_range, days_in, parse_day, parse_month
from hydromon.pipeline.intake.review import decide, enter_value
from hydromon.pipeline.selection import one_series, station_coded
from hydromon.store.days import days_of
from hydromon.store.record import record_of
from hydromon.text import typed_number
from hydromon.web.access import Admitted, allow
from hydromon.web.pages.review import VERDICTS
from hydromon.web.responses import page, redirect, url
from hydromon.web.visit import Visit

router = APIRouter()


@router.get("/days")
@allow("viewer")
def days(visit: Admitted) -> Response:
    return _days_page(visit)


@router.post("/days")
@allow("operator")
def rule(visit: Admitted) -> Response:
    station, variable, why = visit.typed("station"), visit.optional("variable"), visit.typed("why")
    try:
        first, notice = parse_day(visit.typed("from")), "saved"
        with visit.working() as work:
            if visit.optional("verdict"):
                notice = verdict = visit.choice("verdict", VERDICTS)
                span = day_range(first, parse_day(visit.typed("to")))
                decide(work, verdict, station, variable, span, why, on_days=True)
            else:
                visit.refuse_thousands("value")
                value = typed_number(visit.typed("value"), "value")
                enter_value(work, station, variable, first, value, why, on_day=True)
    except InputError as error:
        return _days_page(visit, error)
    target = url("/days", station=station, variable=variable, month=f"{first:%Y-%m}")
    return redirect(visit, target, notice)


def _days_page(visit: Visit, error: InputError | None = None) -> Response:
    month = parse_month(visit.typed("month"))
    with visit.reading() as connection:
        station = station_coded(connection, visit.typed("station"))
        series = one_series(connection, station.code, visit.optional("variable"))
        stored = days_of(connection, series, month, month).get(month, [NO_DAY] * days_in(month))
        whole = next((row for row in record_of(connection, series) if row.month == month), None)
    return page(
        visit,
        "days",
        error,
        station=station,
        variable=series.variable,
        month=month,
        beside=(add_months(month, -1), add_months(month, 1)),
        whole=whole,
        days={month.replace(day=number): day for number, day in enumerate(stored, 1)},
    )
