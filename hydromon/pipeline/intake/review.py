"""An operator's rulings on values: accept, reject, correct, or type in one that is missing."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from hydromon.decisions import Decision, Verdict
from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message, joined
from hydromon.months import month_of
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.revise import Touched, reassess, revise, settle_stored
from hydromon.pipeline.selection import one_series, refuse_future, station_coded
from hydromon.pipeline.work import Work
from hydromon.readers import ReadOptions
from hydromon.store.database import Connection
from hydromon.store.decisions import add_decision
from hydromon.store.observations import GAP, current_observations
from hydromon.store.revisions import lock_record, new_revision
from hydromon.store.stations import Series, find_series
from hydromon.text import required_reason
from hydromon.variables import variable_named


class Ruling(NamedTuple):
    verdict: Verdict
    value: float | None = None
    on_days: bool = False


class Span(NamedTuple):
    """Months, or days, of one series."""

    station: str
    variable: str
    dates: Sequence[date]
    on_days: bool = False


def decide_many(work: Work, verdict: Verdict, spans: Sequence[Span], why: str) -> int:
    """As one revision, so all of them or none. Returns how many values were ruled on."""
    gathered: dict[tuple[str, str, bool], set[date]] = defaultdict(set)
    for each in spans:
        gathered[each.station, each.variable, each.on_days].update(each.dates)
    with work.database.transaction() as connection:
        lock_record(connection)
        revision = new_revision(connection, "decision", work.author, required_reason(why))
        touched, count = Touched(), 0
        for (station, variable, on_days), dates in gathered.items():
            series, ruling = (
                one_series(connection, station, variable),
                Ruling(verdict, None, on_days),
            )
            try:
                count += rule_on(work, connection, revision, ruling, series, sorted(dates), touched)
            except InputError as error:
                raise InputError(joined(": ", [station, error.message])) from None
        if not count:
            raise InputError(Message("choose the flags to rule on"))
        reassess(work, connection, revise(work, connection, revision, touched))
    return count


def decide(
    work: Work,
    verdict: Verdict,
    station: str,
    variable: str | None,
    dates: Sequence[date],
    why: str,
    value: float | None = None,
    *,
    on_days: bool = False,
) -> int:
    """Rule on those months, or days, that have a value, and return how many they are.

    A correction takes the new `value`. The ruling holds until a delivery changes what it is on.
    """
    if not dates:
        backward = Message("the first day is after the last")
        raise InputError(backward if on_days else Message("the first month is after the last"))
    with work.database.transaction() as connection:
        lock_record(connection)
        series = one_series(connection, station, variable)
        revision = new_revision(connection, "decision", work.author, required_reason(why))
        touched = Touched()
        count = rule_on(
            work, connection, revision, Ruling(verdict, value, on_days), series, dates, touched
        )
        if not count:
            none = Message("%(station)s has no observed %(variable)s in %(month)s")
            when = dates[0].isoformat() if on_days else f"{dates[0]:%Y-%m}"
            raise NotFoundError(none.filled(station=station, variable=series.variable, month=when))
        reassess(work, connection, revise(work, connection, revision, touched))
    return count


def rule_on(
    work: Work,
    connection: Connection,
    revision: int,
    ruling: Ruling,
    series: Series,
    dates: Sequence[date],
    touched: Touched,
) -> int:
    """Record the decisions as part of `revision`, and add their months to `touched`."""
    values = _values(work, connection, series, dates, on_days=ruling.on_days)
    for when, (delivered, shown) in values.items():
        kept = shown if ruling.value is None else ruling.value
        if ruling.verdict != "rejected":
            _refuse_impossible(kept, series.variable, on_day=ruling.on_days)
        decision = Decision(when, ruling.verdict, delivered, kept, work.author.who)
        add_decision(connection, revision, series, decision, on_day=ruling.on_days)
    if values:
        touched.add(series, map(month_of, values))
    return len(values)


def enter_value(
    work: Work,
    station: str,
    variable: str | None,
    when: date,
    value: float,
    why: str,
    *,
    on_day: bool = False,
) -> None:
    """Correct a month's or a day's value or, where it has none, deliver one, which is checked."""
    refuse_future(work, month_of(when))
    with work.database.snapshot() as connection:
        code = station_coded(connection, station).code
        variable = variable or one_series(connection, code).variable
        _refuse_impossible(value, variable, on_day=on_day)
        found = find_series(connection, stations=[code], variable=variable)
        has_value = found and _values(work, connection, found[0], [when], on_days=on_day)
    if has_value:
        decide(work, "corrected", code, variable, [when], why, value, on_days=on_day)
        return
    table = f"day,value\n{when},{value!r}\n" if on_day else f"month,value\n{when:%Y-%m},{value!r}\n"
    options = ReadOptions(code, variable, decimal="point")
    ingest(work, table.encode(), "typed value", options, why=required_reason(why))


def _refuse_impossible(value: float, variable: str, *, on_day: bool) -> None:
    measured = variable_named(variable)
    lowest, highest = measured.plausible
    if not lowest <= value <= highest:
        said = Message(
            "%(value)s cannot be a month's %(variable)s, which lies between %(lowest)s and "
            "%(highest)s %(unit)s"
        )
        if on_day:
            said = Message("%(value)s cannot be a day's %(variable)s")
        raise InputError(
            said.filled(
                value=value, variable=variable, lowest=lowest, highest=highest, unit=measured.unit
            )
        )


def _values(
    work: Work, connection: Connection, series: Series, dates: Sequence[date], *, on_days: bool
) -> dict[date, tuple[float, float]]:
    """For each date that has a value: what the deliveries give, and what is shown."""
    first, last = month_of(dates[0]), month_of(dates[-1])
    settled = settle_stored(connection, work.settings, series, first, last)
    if on_days:
        pairs = {
            month + timedelta(at): (delivered.value, shown.value)
            for month, each in settled.items()
            for at, (delivered, shown) in enumerate(zip(each.delivered, each.days, strict=True))
        }
    else:
        months = current_observations(connection, series, first, last)
        figures = {month: each.figure for month, each in settled.items() if each.figure}
        pairs = {m: (figure.value, months.get(m, GAP).value) for m, figure in figures.items()}
    wanted = {when: pairs[when] for when in dates if when in pairs}
    return {when: (a, b) for when, (a, b) in wanted.items() if a is not None and b is not None}
