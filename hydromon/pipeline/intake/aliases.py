"""Giving a station other codes. What is delivered under one counts for it, from then and before."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.intake.report import SeriesReport, report_effects
from hydromon.pipeline.intake.revise import Touched, reassess, revise
from hydromon.pipeline.selection import spelling_among
from hydromon.pipeline.work import Work
from hydromon.readers import station_code
from hydromon.readers.cells.codes import ana_code
from hydromon.station import Station
from hydromon.store.aliases import (
    Alias,
    add_moves,
    aliases_by_code,
    drop_alias,
    months_carried,
    save_alias,
)
from hydromon.store.database import Connection
from hydromon.store.revisions import new_revision
from hydromon.store.stations import ensure_series, find_series, save_station, stations_by_code

OTHER_CODES = ("aliases", "telemetry_code")


def other_codes(connection: Connection, station: str) -> dict[str, str | None]:
    """By the names of OTHER_CODES, as an operator would type them."""
    own = aliases_by_code(connection, station).values()
    return {
        name: ", ".join(each.code for each in own if each.for_telemetry == for_telemetry) or None
        for name, for_telemetry in zip(OTHER_CODES, (False, True), strict=True)
    }


def set_other_codes(connection: Connection, station: str, edits: Mapping[str, Any]) -> None:
    """Each of OTHER_CODES that `edits` gives replaces what the station had."""
    typed = other_codes(connection, station) | dict(edits)
    known, standing = stations_by_code(connection, unlisted=True), aliases_by_code(connection)
    spelling = spelling_among(known)
    listed = filter(str.strip, re.split("[,;]", typed["aliases"] or ""))
    wanted = {spelling(station_code(each)): False for each in listed}
    if telemetry := (typed["telemetry_code"] or "").strip():
        wanted[spelling(ana_code(telemetry))] = True
    for each in standing.values():
        if each.station == station and each.code not in wanted:
            drop_alias(connection, each.code)
    for code, for_telemetry in wanted.items():
        _refuse_tangle(code, station, standing)
        if code not in known:
            save_station(connection, Station(code))
        save_alias(connection, Alias(code, station, for_telemetry))


def settle_aliases(
    work: Work, connection: Connection, before: Collection[Alias]
) -> list[SeriesReport]:
    """Move the data of each alias that was made or undone since, as one revision."""
    now = aliases_by_code(connection).values()
    moved = {(each.code, each.station) for each in before} ^ {(e.code, e.station) for e in now}
    touched = Touched()
    for code, station in moved:
        touched.curves |= {code, station}
        for series in find_series(connection, stations=[code], unlisted=True):
            if months := months_carried(connection, series):
                [other] = ensure_series(connection, [(station, series.variable)]).values()
                touched.add(series, months)
                touched.add(other, months)
    if not moved:
        return []
    why = "; ".join(f"alias {code}, {station}" for code, station in sorted(moved))
    revision = new_revision(connection, "decision", work.author, why)
    add_moves(connection, revision, moved)
    effects = revise(work, connection, revision, touched)
    changed = {series: effect for series, effect in effects.items() if effect.changed}
    reports = report_effects(work, changed, reassess(work, connection, changed))
    return [each for each in reports if each.station not in {alias.code for alias in now}]


def _refuse_tangle(code: str, station: str, standing: Mapping[str, Alias]) -> None:
    taken = Message("%(code)s already stands for station %(station)s")
    if station in standing:
        raise InputError(taken.filled(code=station, station=standing[station].station))
    if code == station:
        raise InputError(Message("%(code)s is the station's own code", code=code))
    if code in standing and standing[code].station != station:
        raise InputError(taken.filled(code=code, station=standing[code].station))
    if any(each.station == code for each in standing.values()):
        raise InputError(
            Message("station %(code)s has aliases of its own: clear them first", code=code)
        )
