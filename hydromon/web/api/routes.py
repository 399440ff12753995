"""The routes of the API. Their docstrings are its documentation."""

import math
from collections.abc import Iterator
from dataclasses import astuple
from datetime import date
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.models import check_options
from hydromon.months import parse_month
from hydromon.pipeline.forecasting import exports as seasons
from hydromon.pipeline.forecasting.standing import freshest
from hydromon.pipeline.intake import ingest as step
from hydromon.pipeline.intake.report import SeriesReport
from hydromon.pipeline.publishing.audit import AuditFilter, audited_pairs
from hydromon.pipeline.record import exports
from hydromon.pipeline.record.freshness import last_ended_month
from hydromon.pipeline.record.indicators import INDICATOR_HEADER, indicator_rows
from hydromon.pipeline.selection import select_series, station_coded
from hydromon.readers import ReadOptions
from hydromon.reports.audit import every_score
from hydromon.store.bulletins import Edition, files_of, list_editions
from hydromon.store.flags import FlagFilter
from hydromon.store.forecasts import outlooks_of
from hydromon.store.overview import overview
from hydromon.store.stations import Series, stations_by_code
from hydromon.web.access import Admitted, allow
from hydromon.web.api import geojson, queries, rows
from hydromon.web.api.cursors import answer, whole
from hydromon.web.api.downloads import attachment
from hydromon.web.bodies import file_name
from hydromon.web.pages.bulletins import stored_bulletin
from hydromon.web.visit import Visit

router = APIRouter(
    prefix="/api/v1",
    generate_unique_id_function=lambda route: route.name,
    responses={"4XX": {"model": rows.Problem, "description": "A refusal"}},
)

_TEXT = {"schema": {"type": "string"}}
_BYTES = {"type": "string", "format": "binary"}
_FILE_BODY = {
    "required": True,
    "content": {
        "application/octet-stream": {"schema": _BYTES},
        "multipart/form-data": {"schema": {"type": "object", "properties": {"file": _BYTES}}},
    },
}


def _listing(row: Any) -> dict[str, Any]:
    return {"response_model": rows.Page[row], "responses": {200: {"content": {"text/csv": _TEXT}}}}


@router.get("/stations", **_listing(rows.Station))
@allow("viewer")
def list_stations(visit: Admitted, query: Annotated[queries.StationListQuery, Query()]) -> Response:
    """The stations, in order of code. For QGIS, ask for `format=geojson`."""
    measured: dict[str, list[str]] = {}
    for series in select_series(visit.installation, query.station, basin=query.basin):
        measured.setdefault(series.station, []).append(series.variable)
    with visit.reading() as connection:
        codes = [station_coded(connection, code).code for code in query.station]
        known = stations_by_code(connection, codes or None).values()
        stations = [each for each in known if query.basin in (None, each.basin)]
        if query.format == "geojson":
            collection = geojson.feature_collection(stations, overview(connection))
            headers = attachment(visit, query, "geojson")
            return JSONResponse(collection, headers=headers, media_type=geojson.MEDIA_TYPE)
    found = ((*astuple(station), measured.get(station.code, [])) for station in stations)
    return answer(visit, query, list(rows.Station.model_fields), whole(found))


@router.get("/observations", **_listing(rows.Observation))
@allow("viewer")
def list_observations(
    visit: Admitted, query: Annotated[queries.ObservationQuery, Query()]
) -> Response:
    """A row for each month that has a value, with its origin and quality. Bad values too."""
    parts = {each.id: partial(_observations, visit, query, each) for each in _series(visit, query)}
    return answer(visit, query, exports.OBSERVATION_HEADER, parts)


@router.post("/observations", openapi_extra={"requestBody": _FILE_BODY})
@allow("operator", upload=True)
def ingest(visit: Admitted, query: Annotated[queries.IngestQuery, Query()]) -> rows.Ingested:
    """Ingest one file of any format that hydromon reads, whole or not at all.

    Send it as the body, or as the field `file` of a multipart form. It needs an operator's token.
    """
    if visit.form:
        raise InputError(
            Message("%(name)s: options go in the query, not in the form", name=min(visit.form))
        )
    file = visit.sent_file()
    options = ReadOptions(
        query.station, query.variable, query.unit, query.date_order, query.decimal, query.column
    )
    with visit.working() as work:
        report = step.ingest(
            work,
            file.content,
            file_name(query.name or file.name),
            options,
            dry_run=query.dry_run,
            skip_bad_rows=query.skip_bad_rows,
        )
    told = {
        name: list(map(str, getattr(report, name))) for name in ("skipped", "bad_rows", "notes")
    }
    series = [_ingested(each) for each in report.series]
    return rows.Ingested(**vars(report) | told | {"series": series})


@router.get("/days", **_listing(rows.Day))
@allow("viewer")
def list_days(visit: Admitted, query: Annotated[queries.DayQuery, Query()]) -> Response:
    """A row for each day that has a value, with its quality and source. Bad values too."""
    asked = query.known_at, query.first or date.min, query.last or date.max
    days = partial(exports.day_rows, visit.installation)
    parts = {each.id: partial(days, [each], *asked) for each in _series(visit, query)}
    return answer(visit, query, exports.DAY_HEADER, parts)


@router.get("/flags", **_listing(rows.Flag))
@allow("viewer")
def list_flags(visit: Admitted, query: Annotated[queries.FlagQuery, Query()]) -> Response:
    """What awaits review: each flagged month, then each run of flagged days. The latest first."""
    series = {(each.station, each.variable) for each in _series(visit, query)}
    wanted = FlagFilter({code for code, _ in series}, query.quality, since=query.first or date.min)
    found = (row for row in exports.flag_rows(visit.installation, wanted) if row[:2] in series)
    return answer(visit, query, exports.FLAG_HEADER, whole(found))


@router.get("/indicators", **_listing(rows.Indicator))
@allow("viewer")
def list_indicators(visit: Admitted, query: Annotated[queries.IndicatorQuery, Query()]) -> Response:
    """A row for each low flow, count of days below it, drought index and alert level."""
    through = query.month or last_ended_month(visit.installation, visit.now)
    found = partial(indicator_rows, visit.installation, through=through)
    parts = {each.id: partial(found, [each]) for each in _series(visit, query)}
    return answer(visit, query, INDICATOR_HEADER, parts)


@router.get("/seasons", **_listing(rows.Season))
@allow("viewer")
def list_seasons(visit: Admitted, query: Annotated[queries.SeasonQuery, Query()]) -> Response:
    """A row for each series' next 3, 6 and 12 months: their mean or total, volume and chances."""
    installation, series = visit.installation, _series(visit, query)
    if query.origin == "all":
        parts = {e.id: partial(seasons.stored_season_rows, installation, [e]) for e in series}
    else:
        month = None if query.origin == "latest" else parse_month(query.origin)
        latest = seasons.latest_outlooks(installation, series, month).items()
        parts = {e.id: partial(seasons.season_rows, installation, {e: one}) for e, one in latest}
    return answer(visit, query, seasons.SEASON_HEADER, parts)


@router.get("/forecasts", **_listing(rows.Forecast))
@allow("viewer")
def list_forecasts(visit: Admitted, query: Annotated[queries.ForecastQuery, Query()]) -> Response:
    """A row for each stored forecast and lead, with its mean and its quantiles."""
    for model in query.model:
        check_options(model, {})
    month = parse_month(query.origin) if query.origin and query.origin != "latest" else None
    series = _series(visit, query)
    parts = {each.id: partial(_forecasts, visit, query, month, each) for each in series}
    return answer(visit, query, exports.FORECAST_HEADER, parts)


@router.get("/accuracy", **_listing(rows.Score))
@allow("viewer")
def list_scores(visit: Admitted, query: Annotated[queries.AccuracyQuery, Query()]) -> Response:
    """The audit: a row for each group, model and metric that has enough pairs."""
    wanted = AuditFilter(
        *(query.station, query.basin, query.variable, query.kind),
        *(query.model, query.lead, query.first, query.last),
        day=query.day,
    )
    by = [group.strip() for group in query.by.split(",")]
    with audited_pairs(visit.installation, wanted) as audited:
        table = every_score(audited.pairs, audited.seasons, by)
    table = table.assign(days_seen_least=audited.seen.least, days_seen_most=audited.seen.most)
    table = table.replace([math.inf, -math.inf], math.nan)
    plain = table.astype(object).where(table.notna(), None)
    found = ((audited.kind, *row) for row in plain.itertuples(index=False, name=None))
    return answer(visit, query, ["kind", *table.columns], whole(found))


@router.get("/bulletins", **_listing(rows.BulletinFile))
@allow("viewer", bulletins=True)
def list_bulletins(visit: Admitted, query: Annotated[queries.BulletinQuery, Query()]) -> Response:
    """A row for each file of each bulletin: the latest month first, and its latest revision.

    The public is shown no edition that was replaced or withdrawn.
    """
    with visit.reading() as connection:
        editions = list_editions(connection, query.month, standing=not visit.user)
    parts = {edition.id: partial(_files, visit, edition) for edition in editions}
    return answer(visit, query, list(rows.BulletinFile.model_fields), parts)


@router.get("/bulletins/{month}/{name}", response_class=Response)
@allow("viewer", bulletins=True)
def get_bulletin(
    visit: Admitted,
    month: str,
    name: str,
    original: Annotated[
        bool, Query(description="With a token: as it was published, with no notice.")
    ] = False,
) -> Response:
    """One file of a bulletin, from the list's `url`. It has a notice if it no longer stands."""
    return stored_bulletin(visit, month, name, original=original)


def _series(visit: Visit, query: queries.SeriesQuery) -> list[Series]:
    return select_series(visit.installation, query.station, query.variable, query.basin)


def _observations(
    visit: Visit, query: queries.ObservationQuery, series: Series
) -> Iterator[exports.Row]:
    first, last = query.first or date.min, query.last or date.max
    month = exports.OBSERVATION_HEADER.index("month")
    for row in exports.observation_rows(visit.installation, [series], query.known_at):
        if first <= date.fromisoformat(f"{row[month]}-01") <= last:
            yield row


def _forecasts(
    visit: Visit, query: queries.ForecastQuery, month: date | None, series: Series
) -> Iterator[exports.Row]:
    model = exports.FORECAST_HEADER.index("model")
    with visit.reading() as connection:
        stored = outlooks_of(connection, series, month or date.min, month or date.max)
        outlooks = [each for each in stored if query.kind in (None, each.kind)]
        if query.origin and (latest := freshest(connection, series, outlooks)):
            outlooks = [latest]
        for outlook in outlooks:
            for row in exports.outlook_rows(connection, series, outlook):
                if row[model] in query.model or not query.model:
                    yield row


def _files(visit: Visit, edition: Edition) -> Iterator[exports.Row]:
    issued_at = visit.installation.local(edition.issued_at).isoformat(timespec="seconds")
    about = (f"{edition.month:%Y-%m}", edition.basin, edition.revision, issued_at)
    with visit.reading() as connection:
        for file in files_of(connection, [edition]):
            url = f"{router.prefix}/bulletins/{file.name}"
            yield *about, file.language, file.format, url, edition.state


def _ingested(report: SeriesReport) -> dict[str, Any]:
    months = {"first": f"{report.first:%Y-%m}", "last": f"{report.last:%Y-%m}"}
    return (
        vars(report)
        | months
        | {"flags": sum(report.flags.values()), "long_gaps": len(report.long_gaps)}
    )
