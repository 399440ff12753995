"""Adding and editing stations. Every change is recorded, with who made it."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.selection import known_spelling, known_spellings, station_coded
from hydromon.pipeline.work import Work
from hydromon.readers import read_stations, station_code
from hydromon.station import Station
from hydromon.store.changes import Author, record_change
from hydromon.store.database import Connection
from hydromon.store.revisions import lock_record
from hydromon.store.stations import (
    ensure_series,
    find_series,
    save_station,
    save_thresholds,
    stations_by_code,
)
from hydromon.text import printable, typed_number
from hydromon.variables import variable_named

FACTS = tuple(field.name for field in fields(Station) if field.name != "code")
THRESHOLDS = ("low_threshold", "high_threshold")
_EDITABLE = (*FACTS, *THRESHOLDS, "variable")
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "drainage_area_km2": (0, 10**7),
    **dict.fromkeys(THRESHOLDS, (-math.inf, math.inf)),
}
_LONGEST_TEXT = 200

Edits = Mapping[str, Any]
"""New values for some of FACTS and THRESHOLDS, and the thresholds' `variable`.

Numbers may come as they were typed. None or an empty text clears a fact.
"""


def add_station(work: Work, code: str, edits: Edits) -> str:
    with work.database.transaction() as connection:
        lock_record(connection)
        known = stations_by_code(connection)
        code = known_spelling(station_code(code), known)
        if code in known:
            raise InputError(
                Message(
                    "station %(code)s exists: change it with `hydromon station edit`", code=code
                )
            )
        _apply(connection, work.author, code, edits)
    return code


def edit_station(work: Work, code: str, edits: Edits) -> bool:
    """Returns whether anything changed."""
    with work.database.transaction() as connection:
        lock_record(connection)
        return _apply(connection, work.author, station_coded(connection, code).code, edits)


def import_stations(work: Work, content: bytes, name: str) -> Counter[str]:
    """Count the stations new, changed and unchanged. An empty cell leaves a fact as it is."""
    listed = read_stations(content, name)
    outcomes = Counter(dict.fromkeys(("new", "changed", "unchanged"), 0))
    with work.database.transaction() as connection:
        lock_record(connection)
        known = stations_by_code(connection)
        codes = known_spellings(listed, known)
        for written, listing in listed.items():
            code = codes[written]
            given = vars(listing.station) | listing._asdict()
            stated = {key: given[key] for key in _EDITABLE if given[key] is not None}
            try:
                changed = _apply(connection, work.author, code, stated)
            except InputError as error:
                raise InputError(
                    Message(
                        "%(name)s, station %(written)s: %(error)s",
                        name=name,
                        written=written,
                        error=error,
                    )
                ) from None
            outcomes["new" if code not in known else "changed" if changed else "unchanged"] += 1
    return outcomes


def complete_station(connection: Connection, author: Author, told: Station) -> None:
    """Create a station, or add the facts that it lacks. What an operator wrote is kept."""
    stored = stations_by_code(connection, [told.code]).get(told.code, Station(told.code))
    lacking = (fact for fact in FACTS if not getattr(stored, fact))
    stated = {fact: value for fact in lacking if (value := getattr(told, fact)) is not None}
    _apply(connection, author, told.code, stated)


def _apply(connection: Connection, author: Author, code: str, edits: Edits) -> bool:
    edits = {name: _checked(name, value) for name, value in edits.items()}
    stored = stations_by_code(connection, [code]).get(code)
    before = stored or Station(code)
    after = replace(before, **{fact: edits[fact] for fact in FACTS if fact in edits})
    if after != stored:
        save_station(connection, after)
    detail = _differences(before, after) | _set_thresholds(connection, code, edits)
    if changed := bool(detail or not stored):
        record_change(connection, author, "station", code, detail or {"code": [None, code]})
    return changed


def _set_thresholds(connection: Connection, code: str, edits: Edits) -> dict[str, list[Any]]:
    levels = {name: edits[name] for name in THRESHOLDS if name in edits}
    if not levels:
        return {}
    measured = [series.variable for series in find_series(connection, stations=[code])]
    variable = edits.get("variable") or (measured[0] if len(measured) == 1 else "flow")
    [before] = ensure_series(connection, [(code, variable_named(variable).name)]).values()
    after = replace(before, **levels)
    low, high = after.low_threshold, after.high_threshold
    if low is not None and high is not None and low >= high:
        raise InputError(
            Message(
                "the low threshold, %(low)s, must be under the high one, %(high)s",
                low=low,
                high=high,
            )
        )
    save_thresholds(connection, after)
    return {f"{variable} {name}": pair for name, pair in _differences(before, after).items()}


def _differences(before: object, after: object) -> dict[str, list[Any]]:
    old, new = vars(before), vars(after)
    return {name: [old[name], new[name]] for name in old if old[name] != new[name]}


def _checked(name: str, value: Any) -> Any:
    if isinstance(value, str):
        if len(value) > _LONGEST_TEXT:
            raise InputError(
                Message(
                    "%(field)s is longer than %(most)s characters",
                    field=name,
                    most=_LONGEST_TEXT,
                )
            )
        value = printable(value) or None
    if value is None or name not in _RANGES:
        return value
    number = typed_number(str(value), name)
    lowest, highest = _RANGES[name]
    if not lowest <= number <= highest:
        raise InputError(
            Message(
                "%(field)s must lie between %(lowest)s and %(highest)s, not %(number)s",
                field=name,
                lowest=lowest,
                highest=highest,
                number=number,
            )
        )
    return number
