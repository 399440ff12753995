"""An operator's rulings on values: accept, reject, correct, or type in one that is missing."""

from collections.abc import Sequence
from datetime import date

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.revise import delivered, readings_by_month, reassess, revise
from hydromon.pipeline.selection import one_series, refuse_future, station_coded
from hydromon.pipeline.work import Work
from hydromon.readers import ReadOptions
from hydromon.store.observations import Decision, Verdict, add_decision, current_observations
from hydromon.store.revisions import lock_record, new_revision
from hydromon.store.stations import find_series
from hydromon.text import printable
from hydromon.variables import variable_named


def decide(
    work: Work,
    verdict: Verdict,
    station: str,
    variable: str | None,
    months: Sequence[date],
    why: str,
    value: float | None = None,
) -> int:
    """Rule on the months that have a value, and return how many they are.

    A correction takes the new `value`. The ruling holds until a delivery changes the month.
    """
    if not months:
        raise InputError(Message("the first month is after the last"))
    with work.database.transaction() as connection:
        lock_record(connection)
        series = one_series(connection, station, variable)
        revision = new_revision(connection, "decision", work.author, required_reason(why))
        shown = current_observations(connection, series, months[0], months[-1])
        ruled = {}
        for month, readings in readings_by_month(connection, series, months).items():
            settled = delivered(readings, work.settings)
            if settled and month in shown and (current := shown[month].value) is not None:
                kept = current if value is None else value
                if verdict != "rejected":
                    _refuse_impossible(kept, series.variable)
                decision = Decision(month, verdict, settled.value, kept, work.author.who)
                add_decision(connection, revision, series, decision)
                ruled[month] = readings
        if not ruled:
            raise NotFoundError(
                Message(
                    "%(station)s has no observed %(variable)s in %(month)s",
                    station=station,
                    variable=series.variable,
                    month=f"{months[0]:%Y-%m}",
                )
            )
        revise(connection, work.settings, revision, series, ruled)
        reassess(work, connection, [series])
    return len(ruled)


def enter_value(
    work: Work, station: str, variable: str | None, month: date, value: float, why: str
) -> None:
    """Correct a month's value or, where it has none, deliver one; that one is then checked."""
    refuse_future(work, month)
    with work.database.snapshot() as connection:
        code = station_coded(connection, station).code
        variable = variable or one_series(connection, code).variable
        _refuse_impossible(value, variable)
        found = find_series(connection, stations=[code], variable=variable)
        shown = current_observations(connection, found[0], month, month) if found else {}
    if month in shown and shown[month].value is not None:
        decide(work, "corrected", code, variable, [month], why, value)
        return
    table = f"month,value\n{month:%Y-%m},{value!r}\n"
    options = ReadOptions(code, variable, decimal="point")
    ingest(work, table.encode(), "typed value", options, why=required_reason(why))


def required_reason(why: str) -> str:
    if not why.strip():
        raise InputError(Message("say why: the reason is kept with the change"))
    return printable(why)


def _refuse_impossible(value: float, variable: str) -> None:
    measured = variable_named(variable)
    lowest, highest = measured.plausible
    if not lowest <= value <= highest:
        raise InputError(
            Message(
                "%(value)s cannot be a month's %(variable)s, which lies between %(lowest)s and "
                "%(highest)s %(unit)s",
                value=value,
                variable=variable,
                lowest=lowest,
                highest=highest,
                unit=measured.unit,
            )
        )
