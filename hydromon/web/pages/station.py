"""A station, with its chart, forecast, indicators, values and history; and its study."""

from dataclasses import replace
from functools import partial
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from hydromon.months import as_period, cut_off_date, parse_month
from hydromon.pipeline.forecasting.standing import freshest
from hydromon.pipeline.intake.aliases import other_codes
from hydromon.pipeline.intake.rain_gauges import gauges_fact
from hydromon.pipeline.publishing.entries import outlook_fields
from hydromon.pipeline.publishing.study import study_of
from hydromon.pipeline.record.indicators import as_frame, stored_indicators
from hydromon.pipeline.selection import one_series, station_coded
from hydromon.pipeline.work import Work
from hydromon.reports.bulletin import Entry
from hydromon.reports.bulletin.profile import profile_of
from hydromon.reports.bulletin.wording import Wording
from hydromon.reports.pdf import document_formats
from hydromon.station import Station
from hydromon.stats.classes import CLASSES
from hydromon.stats.indicators import INDEX_NAMES
from hydromon.stats.low_flows import LOW_FLOW_NAMES
from hydromon.store.changes import changes_to
from hydromon.store.database import Connection
from hydromon.store.forecasts import last_outlooks
from hydromon.store.observations import revisions_of
from hydromon.store.overview import overview
from hydromon.store.record import record_of
from hydromon.store.staleness import staleness
from hydromon.store.stations import Series, duties_of, find_series
from hydromon.web import chart_detail
from hydromon.web.access import Admitted, allow
from hydromon.web.charts import chart_of, fan_of
from hydromon.web.paging import PageNumber, page_from
from hydromon.web.responses import page, redirect
from hydromon.web.tasks import ConsoleTask
from hydromon.web.visit import File, Visit

router = APIRouter()


@router.get("/station")
@allow("viewer")
def station(visit: Admitted, number: PageNumber = 1) -> Response:
    with visit.reading() as connection:
        station, series = chosen_series(visit, connection)
        glances = {row.variable: row for row in overview(connection, station.code) if row.variable}
        ages = staleness(connection, station.code)
        revisions = page_from(
            lambda limit, offset: revisions_of(connection, station.code, offset + limit)[offset:],
            number,
            size=20,
        )
        codes = other_codes(connection, station.code) | gauges_fact(connection, station.code)
        duties = duties_of(connection, station.code)
        changes = changes_to(connection, "station", station.code)
        empty: dict[str, Any] = {"record": [], "chart": None}
        shown = _series_shown(visit, connection, station, series) if series else empty
    return page(
        visit,
        "station",
        station=station,
        series=series,
        glances=glances,
        ages=ages,
        revisions=revisions,
        changes=changes,
        codes=codes,
        duties=duties,
        **shown,
    )


@router.get("/station/detail")
@allow("viewer")
def detail(visit: Admitted) -> Response:
    """For the chart: a year's days, or a month's readings."""
    grain, first = visit.choice("grain", ("days", "readings")), parse_month(visit.typed("from"))
    read = chart_detail.year_of_days if grain == "days" else chart_detail.month_of_readings
    with visit.reading() as connection:
        series = one_series(connection, visit.typed("code"), visit.optional("variable"))
        return JSONResponse(read(visit.t, connection, series, first))


@router.post("/station/study")
@allow("viewer")
def study(visit: Admitted) -> Response:
    suffix = visit.choice("format", document_formats())
    with visit.reading() as connection:
        series = one_series(connection, visit.typed("code"), visit.optional("variable"))
    task = ConsoleTask("study", series.station, visit.who, series)
    step = partial(_study, series, suffix, visit.t.language)
    return redirect(visit, visit.tasks.start(task, step).url)


def chosen_series(visit: Visit, connection: Connection) -> tuple[Station, Series | None]:
    station = station_coded(connection, visit.typed("code"))
    if variable := visit.optional("variable"):
        return station, one_series(connection, station.code, variable)
    return station, next(iter(find_series(connection, stations=[station.code])), None)


def _study(series: Series, suffix: str, language: str, work: Work) -> File:
    stem, documents = study_of(
        work.installation, series.station, series.variable, language, work.now
    )
    return File(f"{stem}.{suffix}", documents[suffix])


def _series_shown(
    visit: Visit, connection: Connection, station: Station, series: Series
) -> dict[str, Any]:
    record = record_of(connection, series)
    entry = Entry(
        station=station,
        variable=series.variable,
        record=as_frame(record),
        low_threshold=series.low_threshold,
        high_threshold=series.high_threshold,
    )
    outlook = freshest(connection, series, last_outlooks(connection, series))
    model, fan, profile = visit.typed("model"), {}, None
    if outlook and outlook.lead_model:
        entry = replace(entry, **next(outlook_fields(connection, [outlook])))
        model = model if model in entry.forecasts else outlook.lead_model
        fan = fan_of(entry.forecasts[model])
        reference = visit.installation.settings.bulletin.reference_period
        profile = profile_of(entry, "", as_period(outlook.origin), reference)
    last = next((row.month for row in reversed(record) if row.origin == "observed"), None)
    extras = chart_detail.extras_of(connection, series)
    has_chart = record or extras["detail"]["days"]
    return {
        "record": record,
        "outlook": outlook,
        "last_day_seen": outlook
        and outlook.days_seen
        and cut_off_date(outlook.origin, outlook.days_seen),
        "models": list(entry.forecasts),
        "model": model,
        "fan": fan,
        "profile": profile,
        "words": Wording(visit.t, frozenset(), mixed=False),
        "indicators": last and stored_indicators(connection, series, entry.record, last),
        "indicators_month": last,
        "index_name": INDEX_NAMES.get(series.variable, "").upper(),
        "CLASSES": CLASSES,
        "LOW_FLOW_NAMES": LOW_FLOW_NAMES,
        "chart": chart_of(visit, series, record, fan=fan) | extras if has_chart else None,
    }
