"""The audit: how good past forecasts were."""

import threading
from functools import partial

from fastapi import APIRouter, Response

from hydromon.errors import InputError
from hydromon.models.registry import MODELS
from hydromon.pipeline.publishing.audit import (
    AuditFilter,
    audit_document,
    audit_path,
    audited_pairs,
)
from hydromon.pipeline.work import Work
from hydromon.reports.audit import FORMATS, GROUPINGS, season_summary, summary_table
from hydromon.reports.audit.days_seen import BANDS, DaysSeen
from hydromon.stats.scores.comparison import MIN_ORIGINS, MIN_PAIRS
from hydromon.store.forecasts import Kind
from hydromon.store.stations import basins, stations_by_code
from hydromon.web.access import Admitted, allow
from hydromon.web.paging import PageNumber, page_of
from hydromon.web.responses import page, redirect
from hydromon.web.tasks import ConsoleTask
from hydromon.web.visit import File, Visit

router = APIRouter()

_KINDS: tuple[Kind, ...] = ("issued", "hindcast")
_LEADS = [str(lead) for lead in range(1, 13)]
_DAYS = [str(day) for band in BANDS for day in band]
_BAND_NAMES = {band[0]: str(DaysSeen(band[0], band[-1])) for band in BANDS}
_FILTERS = ("station", "basin", "variable", "kind", "day", "model", "lead", "from", "to")
_FORMATS = [each for each in FORMATS if each != "json"]
# Matplotlib's settings are global, so reports are drawn one at a time.
_drawing = threading.Lock()


@router.get("/audit")
@allow("viewer")
def audit(visit: Admitted, number: PageNumber = 1) -> Response:
    with visit.reading() as connection:
        stations, known = stations_by_code(connection), basins(connection)
    show = partial(
        page,
        visit,
        "audit",
        names=_FILTERS,
        stations=stations,
        basins=known,
        models=MODELS,
        groupings=GROUPINGS,
        bands=_BAND_NAMES,
        enough={"pairs": MIN_PAIRS, "origins": MIN_ORIGINS},
    )
    try:
        by = _grouping(visit)
        with audited_pairs(visit.installation, _wanted(visit)) as audited:
            table, seasons = summary_table(audited.pairs, [by]), season_summary(audited.seasons)
    except InputError as error:
        return show(error, shown=None)
    # The table may come model by model, and the page compares the models within each group.
    groups = table.groupby(["variable", by], sort=False, dropna=False).ngroup()
    rows = table.iloc[groups.argsort(kind="stable")].to_dict("records")
    shown = page_of(rows, number, size=60)
    return show(
        shown=shown,
        by=by,
        kind=audited.kind,
        pairs=audited.count,
        seen=audited.seen,
        scores_query={name: visit.optional(name) for name in _FILTERS}
        | {"by": by, "day": audited.seen.most},
        apart=audited.apart,
        season_scores=seasons.to_dict("records"),
    )


@router.post("/audit")
@allow("viewer")
def report(visit: Admitted) -> Response:
    format = visit.choice("format", _FORMATS)
    step = partial(_report, _wanted(visit), _grouping(visit), format, visit.t.language)
    return redirect(
        visit, visit.tasks.start(ConsoleTask("audit", format.upper(), visit.who), step).url
    )


def _report(wanted: AuditFilter, by: str, format: str, language: str, work: Work) -> File:
    installation = work.installation
    with _drawing, audited_pairs(installation, wanted) as audited:
        content = audit_document(installation, audited, format, [by], language, work.now)
    return File(audit_path(installation, audited, format, language).name, content)


def _grouping(visit: Visit) -> str:
    return visit.optional_choice("by", GROUPINGS) or "model"


def _wanted(visit: Visit) -> AuditFilter:
    station, model = visit.optional("station"), visit.optional("model")
    lead, day = visit.optional_choice("lead", _LEADS), visit.optional_choice("day", _DAYS)
    return AuditFilter(
        stations=[station] if station else (),
        basin=visit.optional("basin"),
        variable=visit.optional("variable"),
        kind=visit.optional_choice("kind", _KINDS),
        models=[model] if model else (),
        leads=[int(lead)] if lead else (),
        first=visit.month("from"),
        last=visit.month("to"),
        day=int(day) if day else None,
    )
