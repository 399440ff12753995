"""The review queue: each flag with its grounds, and rulings on one or on many."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from hydromon.decisions import Verdict
from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.months import add_months, day_range, month_of, month_range, parse_day, parse_month
from hydromon.pipeline.intake.review import Span, decide, decide_many
from hydromon.pipeline.record.evidence import grounds_for
from hydromon.pipeline.record.glance import stations_matching
from hydromon.pipeline.selection import one_series, station_coded
from hydromon.store.database import Connection
from hydromon.store.days import flagged_days
from hydromon.store.flags import (
    FlagFilter,
    Stretch,
    count_flags,
    flagged_stretches,
    flagging_tests,
)
from hydromon.store.record import record_of
from hydromon.store.stations import stations_by_code
from hydromon.web.access import Admitted, allow
from hydromon.web.charts import chart_of
from hydromon.web.paging import PageNumber, page_from
from hydromon.web.responses import page, redirect
from hydromon.web.visit import Visit

router = APIRouter()

_MONTHS_OF_DAYS = 20
_FILTERS = ("q", "station", "quality", "test", "from")
VERDICTS: tuple[Verdict, ...] = ("accepted", "rejected")


@router.get("/review")
@allow("viewer")
def queue(visit: Admitted, number: PageNumber = 1) -> Response:
    with visit.reading() as connection:
        wanted = _wanted(visit, connection)
        shown = page_from(partial(flagged_stretches, connection, wanted), number, size=8)
        days = flagged_days(connection, wanted, _MONTHS_OF_DAYS) if number == 1 else []
        tests = {*flagging_tests(connection), *(each.test for each in days), wanted.test}
        return page(
            visit,
            "review",
            shown=shown,
            cards=[_in_context(visit, connection, stretch) for stretch in shown.items],
            count=count_flags(connection, wanted),
            stations=stations_by_code(connection),
            days=days,
            tests=sorted(filter(None, tests)),
            filters={name: typed for name in _FILTERS if (typed := visit.optional(name))},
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


@router.post("/review/many")
@allow("operator")
def rule_on_many(visit: Admitted) -> Response:
    verdict = visit.choice("verdict", VERDICTS)
    spans = [_span(text) for name, text in visit.form.items() if name.startswith("flag-")]
    spans += _all_that_match(visit) if visit.optional("all") else []
    with visit.working() as work:
        decide_many(work, verdict, spans, visit.typed("why"))
    return redirect(visit, visit.typed("next", "/review"), f"all_{verdict}")


def _wanted(visit: Visit, connection: Connection) -> FlagFilter:
    codes = None
    if typed := visit.optional("station"):
        codes = [station_coded(connection, typed).code]
    if words := visit.optional("q"):
        codes = stations_matching(stations_by_code(connection, codes).values(), words)
    quality = visit.optional_choice("quality", ("suspect", "bad"))
    return FlagFilter(codes, quality, visit.optional("test"), visit.month("from") or date.min)


def _span(text: str) -> Span:
    """As a checkbox gives it: months or days, the first, the last, the variable and the station."""
    unit, first, last, variable, station = [*text.split(" ", 4), "", "", "", ""][:5]
    ends = parse_day(first), parse_day(last)
    if unit == "days":
        return Span(station, variable, day_range(*ends), on_days=True)
    return Span(station, variable, month_range(*map(month_of, ends)))


def _all_that_match(visit: Visit) -> Sequence[Span]:
    """The form says how many it showed, so that none is ruled on that came since."""
    with visit.reading() as connection:
        found = flagged_stretches(connection, _wanted(visit, connection))
    spans = [Span(e.station, e.variable, month_range(e.first, e.last)) for e in found]
    if str(sum(len(each.dates) for each in spans)) != visit.typed("all"):
        raise InputError(Message("the flags have changed since that page: look at them again"))
    return spans


def _in_context(visit: Visit, connection: Connection, stretch: Stretch) -> dict[str, Any]:
    series = one_series(connection, stretch.station, stretch.variable)
    record = record_of(connection, series)
    by_month = {row.month: row for row in record}
    reference = visit.installation.settings.bulletin.reference_period
    return {
        "stretch": stretch,
        "flagged": [row for row in record if stretch.first <= row.month <= stretch.last],
        "before": by_month.get(add_months(stretch.first, -1)),
        "after": by_month.get(add_months(stretch.last, 1)),
        "grounds": grounds_for(connection, series, stretch.first, stretch.test, reference),
        "chart": chart_of(visit, series, record, about=(stretch.first, stretch.last)),
    }
