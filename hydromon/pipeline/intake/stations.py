"""Adding and editing stations. Every change is recorded, with who made it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from hydromon.errors import InputError
from hydromon.messages import NOTHING, Message, joined, shortened
from hydromon.pipeline.intake.aliases import (
    OTHER_CODES,
    other_codes,
    set_other_codes,
    settle_aliases,
)
from hydromon.pipeline.intake.report import SeriesReport, describe_series
from hydromon.pipeline.selection import known_spelling, known_spellings, station_coded
from hydromon.pipeline.work import Work
from hydromon.readers import Remark, read_stations, station_code
from hydromon.station import Station
from hydromon.store.aliases import aliases_by_code
from hydromon.store.changes import Author, record_change
from hydromon.store.database import Connection
from hydromon.store.revisions import lock_record
from hydromon.store.stations import (
    Duties,
    duties_of,
    ensure_series,
    find_series,
    save_duties,
    save_station,
    save_thresholds,
    stations_by_code,
)
from hydromon.text import printable, typed_number
from hydromon.variables import variable_named

FACTS = tuple(field.name for field in fields(Station) if field.name != "code")
THRESHOLDS = ("low_threshold", "high_threshold")
EDITABLE = (*FACTS, *THRESHOLDS, *OTHER_CODES, "variable")
_DUTIES = tuple(field.name for field in fields(Duties))
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "drainage_area_km2": (0, 10**7),
    **dict.fromkeys(THRESHOLDS, (-math.inf, math.inf)),
}
_LONGEST_TEXT = 200

Edits = Mapping[str, Any]
"""New values for some of EDITABLE, or of `Duties`. The `variable` is that of the thresholds.

Numbers may come as they were typed. None or an empty text clears a fact.
"""
Changes = dict[str, list[Any]]
"""Each fact that changed, with its value before and after."""


@dataclass(frozen=True)
class EditReport:
    code: str
    changes: Changes
    series: list[SeriesReport]
    """Those whose values an alias changed."""

    def __bool__(self) -> bool:
        return bool(self.changes)


@dataclass(frozen=True)
class ImportReport:
    name: str
    new: list[Station]
    changed: dict[str, Changes]
    unchanged: int
    bad_rows: list[Message]
    dry_run: bool
    series: list[SeriesReport]

    @property
    def message(self) -> Message:
        headline = Message(
            "%(file)s: %(new)s new, %(changed)s changed, %(unchanged)s unchanged",
            file=self.name,
            new=len(self.new),
            changed=len(self.changed),
            unchanged=self.unchanged,
        )
        return joined("\n  ", [headline, *self._details(), *describe_series(self.series)])

    def _details(self) -> Iterator[object]:
        if self.dry_run:
            yield Message("Dry run: nothing was written.")
        new = [joined(" ", [station.code, station.name]) for station in self.new]
        changed = [
            _change(code, fact, *values)
            for code, changes in self.changed.items()
            for fact, values in changes.items()
        ]
        for label, items in (
            (Message("New: %(item)s"), new),
            (Message("Changed: %(item)s"), changed),
            (Message("Bad row left out: %(item)s"), self.bad_rows),
        ):
            yield from shortened([label.filled(item=item) for item in items])


def _change(code: str, fact: str, before: object, after: object) -> Message:
    return Message(
        "%(code)s %(fact)s, from %(before)s to %(after)s",
        code=code,
        fact=fact,
        before=Message("nothing") if before is None else _shown(before),
        after=_shown(after),
    )


def _shown(value: object) -> str:
    """In full, so that a slight change of a position or a name can be seen."""
    return f"{value:.12g}" if isinstance(value, float) else repr(value)


def add_station(work: Work, code: str, edits: Edits) -> EditReport:
    with work.database.transaction() as connection:
        lock_record(connection)
        known = stations_by_code(connection, unlisted=True)
        code = known_spelling(station_code(code), known)
        if code in known and duties_of(connection, code).status != "removed":
            raise InputError(
                Message(
                    "station %(code)s exists: change it with `hydromon station edit`",
                    code=station_coded(connection, code).code,
                )
            )
        return _edit(work, connection, code, edits)


def edit_station(work: Work, code: str, edits: Edits) -> EditReport:
    with work.database.transaction() as connection:
        lock_record(connection)
        return _edit(work, connection, station_coded(connection, code).code, edits)


def _edit(work: Work, connection: Connection, code: str, edits: Edits) -> EditReport:
    aliases = aliases_by_code(connection).values()
    changes = _apply(connection, work.author, code, edits)
    return EditReport(code, changes, settle_aliases(work, connection, aliases))


def import_stations(
    work: Work, content: bytes, name: str, *, dry_run: bool = False, skip_bad_rows: bool = False
) -> ImportReport:
    """Add or update the stations of a list. An empty cell leaves a fact as it is."""
    listings, lines, problems = read_stations(content, name)
    faults = {problem.line or 0: problem.message for problem in problems}
    new, changed, unchanged = [], {}, 0
    with work.database.transaction() as connection:
        lock_record(connection)
        known, aliases = stations_by_code(connection, unlisted=True), aliases_by_code(connection)
        codes = known_spellings(listings, known)
        for written, listing in listings.items():
            code = codes[written]
            given = vars(listing.station) | listing._asdict()
            stated = {key: given[key] for key in EDITABLE if given[key] is not None}
            try:
                with connection.begin_nested():
                    changes = _apply(connection, work.author, code, stated)
            except InputError as error:
                faults[lines[written]] = Message(
                    "%(name)s, station %(written)s: %(error)s",
                    name=Remark(name, lines[written], NOTHING),
                    written=written,
                    error=error,
                )
                continue
            if code not in known:
                new.append(replace(listing.station, code=code))
            elif changes:
                changed[code] = changes
            else:
                unchanged += 1
        bad_rows = [faults[line] for line in sorted(faults)]
        any_sound = bool(new or changed or unchanged)
        if bad_rows and not (skip_bad_rows and any_sound):
            raise _refusal(name, bad_rows, any_sound)
        series = settle_aliases(work, connection, aliases.values())
        if dry_run:
            connection.rollback()
    return ImportReport(name, new, changed, unchanged, bad_rows, dry_run, series)


def _refusal(name: str, bad_rows: list[Message], any_sound: bool) -> InputError:
    heading = Message("%(file)s: nothing was stored. Mend these rows:")
    if any_sound:
        heading = Message(
            "%(file)s: nothing was stored. Mend these rows, or leave them out with --skip-bad-rows:"
        )
    return InputError(joined("\n  ", [heading.filled(file=name), *shortened(bad_rows)]))


def complete_station(connection: Connection, author: Author, told: Station) -> None:
    """Create a station, or add the facts that it lacks. What an operator wrote is kept."""
    stored = _stored(connection, told.code) or Station(told.code)
    _apply(connection, author, told.code, facts_to_add(stored, told))


def facts_to_add(stored: Station, told: Station) -> Edits:
    lacking = (fact for fact in FACTS if not getattr(stored, fact))
    return {fact: value for fact in lacking if (value := getattr(told, fact)) is not None}


def _stored(connection: Connection, code: str) -> Station | None:
    return stations_by_code(connection, [code], unlisted=True).get(code)


def _apply(connection: Connection, author: Author, code: str, edits: Edits) -> Changes:
    edits = {name: _checked(name, value) for name, value in edits.items()}
    stored = _stored(connection, code)
    before = stored or Station(code)
    after = replace(before, **{fact: edits[fact] for fact in FACTS if fact in edits})
    if after != stored:
        save_station(connection, after)
    detail = _differences(before, after) | _set_thresholds(connection, code, edits)
    detail |= _set_duties(connection, code, edits)
    detail |= _set_other_codes(connection, author, code, edits)
    if not stored:
        detail = detail or {"code": [None, code]}
    if detail:
        record_change(connection, author, "station", code, detail)
    return detail


def _set_duties(connection: Connection, code: str, edits: Edits) -> Changes:
    """Whatever names a removed station, such as a new file, brings it back."""
    before = duties_of(connection, code)
    usual = Duties() if before.status == "removed" else before
    after = replace(usual, **{name: edits[name] for name in _DUTIES if name in edits})
    if after != before:
        save_duties(connection, code, after)
    return _differences(before, after)


def _set_other_codes(connection: Connection, author: Author, code: str, edits: Edits) -> Changes:
    """The station also takes the facts that it lacks from a code that had them."""
    if not (given := {name: edits[name] for name in OTHER_CODES if name in edits}):
        return {}
    before, had = other_codes(connection, code), aliases_by_code(connection, code)
    set_other_codes(connection, code, given)
    new = aliases_by_code(connection, code).keys() - had.keys()
    for each in stations_by_code(connection, new, unlisted=True).values():
        complete_station(connection, author, replace(each, code=code))
    after = other_codes(connection, code)
    return {name: [before[name], after[name]] for name in after if before[name] != after[name]}


def _set_thresholds(connection: Connection, code: str, edits: Edits) -> Changes:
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


def _differences(before: object, after: object) -> Changes:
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
