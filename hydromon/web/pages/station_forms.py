"""Adding, importing, editing and removing stations."""

from dataclasses import dataclass
from functools import partial

from fastapi import APIRouter, Response

from hydromon.errors import InputError
from hydromon.levels import Side
from hydromon.messages import Message
from hydromon.pipeline.intake.aliases import other_codes
from hydromon.pipeline.intake.levels import LONGEST_NAME, remove_level, set_level
from hydromon.pipeline.intake.removal import remove_station
from hydromon.pipeline.intake.stations import (
    EDITABLE,
    THRESHOLDS,
    ImportReport,
    add_station,
    edit_station,
    import_stations,
)
from hydromon.pipeline.work import Work
from hydromon.store.levels import levels_of
from hydromon.store.stations import basins, duties_of
from hydromon.web.access import Admitted, allow
from hydromon.web.pages.station import chosen_series
from hydromon.web.responses import page, redirect, url
from hydromon.web.tasks import ConsoleTask
from hydromon.web.visit import File, Visit

router = APIRouter()

_SIDES: tuple[Side, ...] = ("high", "low")


@dataclass(frozen=True)
class SentList:
    file: File
    skip_bad_rows: bool

    def read(self, work: Work, *, dry_run: bool) -> ImportReport:
        content, name = self.file.content, self.file.name
        return import_stations(
            work, content, name, dry_run=dry_run, skip_bad_rows=self.skip_bad_rows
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
    """The form asks for a preview. Without that field, the list is stored at once."""
    try:
        listing = SentList(visit.sent_file(), bool(visit.optional("skip_bad_rows")))
        if not visit.optional("preview"):
            return _import(visit, listing)
        task = ConsoleTask("listing", listing.file.name, visit.who, listing)
        return redirect(visit, visit.tasks.start(task, partial(listing.read, dry_run=True)).url)
    except InputError as error:
        return _form(visit, error, editing=False)


@router.post("/station/import/{key}")
@allow("operator")
def confirm_import(visit: Admitted, key: str) -> Response:
    listing = visit.tasks.find(visit.who, key).given
    if not isinstance(listing, SentList):
        raise InputError(Message("choose a file to send"))
    return _import(visit, listing)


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


@router.post("/station/level")
@allow("operator")
def change_level(visit: Admitted) -> Response:
    code, variable, name = visit.typed("code"), visit.optional("variable"), visit.typed("level")
    try:
        with visit.working() as work:
            if visit.optional("remove"):
                remove_level(work, code, variable, name)
            else:
                visit.refuse_thousands("value")
                side = visit.choice("side", _SIDES)
                set_level(work, code, variable, name, side, visit.typed("value"))
    except InputError as error:
        return _form(visit, error, editing=True)
    return redirect(visit, url("/station/edit", code=code, variable=variable) + "#levels", "saved")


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


def _import(visit: Visit, listing: SentList) -> Response:
    with visit.working() as work:
        report = listing.read(work, dry_run=False)
    return redirect(visit, "/", "imported" if report.new or report.changed else "unchanged")


def _edits(visit: Visit) -> dict[str, str]:
    """Only the fields that were sent, because an empty one clears its fact."""
    visit.refuse_thousands("drainage_area_km2", *THRESHOLDS)
    return {name: visit.form[name] for name in EDITABLE if name in visit.form}


def _form(visit: Visit, error: InputError | None = None, *, editing: bool) -> Response:
    with visit.reading() as connection:
        station, series = chosen_series(visit, connection) if editing else (None, None)
        known = basins(connection)
        codes = other_codes(connection, station.code) if station else {}
        duties = duties_of(connection, station.code) if station else None
        levels = levels_of(connection, series) if series else []
    return page(
        visit,
        "station_form",
        error,
        station=station,
        series=series,
        basins=known,
        codes=codes,
        duties=duties,
        levels=levels,
        longest_level=LONGEST_NAME,
    )
