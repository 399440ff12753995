"""Noticing that a delivery has changed much of a record, and that this was confirmed or undone."""

from collections.abc import Collection, Iterable
from datetime import date
from statistics import fmean, pstdev

from hydromon.store.changes import Author, record_change
from hydromon.store.database import Connection
from hydromon.store.observations import GAP, current_observations
from hydromon.store.rewrites import Rewrite, close_rewrites, open_rewrites, save_rewrite
from hydromon.store.stations import Series
from hydromon.variables import VARIABLES

FEWEST_MONTHS = 4
_MUCH_MONTHS, _MUCH_SHARE = 12, 0.5
_MOVED, _TRIFLE = 0.1, 0.1


def note_rewrites(
    connection: Connection, delivery: int, revised: Iterable[Series]
) -> list[Rewrite]:
    """Open one for each series that the delivery changed much of, unless it has one."""
    noted = {each.series for each in open_rewrites(connection)}
    found = (_rewrite(connection, each, delivery) for each in revised if each.id not in noted)
    rewrites = [each for each in found if each]
    for each in rewrites:
        save_rewrite(connection, each)
    return rewrites


def recount_rewrites(connection: Connection, revised: Collection[Series]) -> None:
    """A retraction, a better file or an operator's rulings may have undone one."""
    by_id = {each.id: each for each in revised}
    for stored in open_rewrites(connection):
        if stored.series not in by_id:
            continue
        if rewrite := _rewrite(connection, by_id[stored.series], stored.delivery):
            save_rewrite(connection, rewrite)
        else:
            close_rewrites(connection, [stored.series])


def confirm_rewrites(connection: Connection, author: Author, rewrites: Collection[Rewrite]) -> None:
    close_rewrites(connection, [each.series for each in rewrites])
    for each in rewrites:
        detail = {"confirmed": f"{each.station} {each.variable}", "months": each.changed}
        record_change(connection, author, "delivery", str(each.delivery), detail)


def _rewrite(connection: Connection, series: Series, delivery: int) -> Rewrite | None:
    """Today's record against that before the delivery. A month that was ruled on has been seen."""
    earlier = current_observations(connection, series, date.min, date.max, revision=delivery - 1)
    before = {m: e.value for m, e in earlier.items() if e.value is not None and e.quality != "bad"}
    if len(before) < FEWEST_MONTHS:
        return None
    now = current_observations(connection, series, date.min, date.max)
    signed, values = VARIABLES[series.variable].signed, list(before.values())
    # A stage's zero is arbitrary, and any drop of rain is a large share of a dry month's.
    least = pstdev(values) if signed else _TRIFLE * fmean(values)
    changed = 0
    for month, old in before.items():
        new, size = now.get(month, GAP), least if signed else max(old, least)
        is_ruled = new.quality in ("good", "bad")
        changed += not is_ruled and (new.value is None or abs(new.value - old) > _MOVED * size)
    if changed < max(min(_MUCH_MONTHS, _MUCH_SHARE * len(before)), FEWEST_MONTHS):
        return None
    return Rewrite(series.id, series.station, series.variable, delivery, changed, len(before))
