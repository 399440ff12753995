"""Naming a station's alert levels. Every change is recorded, with who made it."""

from hydromon.errors import InputError, NotFoundError
from hydromon.levels import Level, Side
from hydromon.messages import Message
from hydromon.pipeline.selection import one_series
from hydromon.pipeline.work import Work
from hydromon.store.changes import record_change
from hydromon.store.database import Connection
from hydromon.store.levels import drop_level, levels_of, save_level
from hydromon.store.stations import Series
from hydromon.text import printable, typed_number

LONGEST_NAME = 30


def set_level(
    work: Work, code: str, variable: str | None, name: str, side: Side, typed: str
) -> None:
    """In place of any of that name, whatever its case."""
    level = Level(printable(name), side, typed_number(typed, "value"))
    if not 0 < len(level.name) <= LONGEST_NAME:
        raise InputError(
            Message("a level needs a name of up to %(most)s characters", most=LONGEST_NAME)
        )
    with work.database.transaction() as connection:
        series = one_series(connection, code, variable)
        old = _dropped(connection, series, level.name)
        for other in levels_of(connection, series):
            if other.side != side and other.is_reached_by(level.value):
                said = Message(
                    "a low level must lie under the high ones: see %(name)s, at %(value)s"
                )
                raise InputError(said.filled(name=repr(other.name), value=other.value))
        save_level(connection, series, level)
        _record(work, connection, series, old, level)


def remove_level(work: Work, code: str, variable: str | None, name: str) -> None:
    with work.database.transaction() as connection:
        series = one_series(connection, code, variable)
        if not (old := _dropped(connection, series, printable(name))):
            said = Message("station %(code)s has no level %(name)s")
            raise NotFoundError(said.filled(code=series.station, name=repr(name)))
        _record(work, connection, series, old, None)


def _dropped(connection: Connection, series: Series, name: str) -> Level | None:
    for each in levels_of(connection, series):
        if each.name.casefold() == name.casefold():
            drop_level(connection, series, each.name)
            return each
    return None


def _record(work: Work, connection: Connection, series: Series, *levels: Level | None) -> None:
    told = [
        each and f"{each.name} {'≥' if each.side == 'high' else '≤'} {each.value:.12g}"
        for each in levels
    ]
    record_change(
        connection, work.author, "station", series.station, {f"{series.variable} level": told}
    )
