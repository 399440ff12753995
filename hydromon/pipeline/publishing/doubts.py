"""What should keep a bulletin from going out unattended, and what else is doubtful in it."""

from collections.abc import Iterator

import pandas as pd

from hydromon.messages import Message, shortened
from hydromon.months import freshness_of, is_lone, month_of
from hydromon.pipeline.publishing.proof import Proof, weigh
from hydromon.pipeline.work import Work
from hydromon.reports.bulletin import Entry
from hydromon.store.database import Connection
from hydromon.store.rewrites import Rewrite, open_rewrites
from hydromon.variables import VARIABLES

_MOST_DOUBTS = 200
_DOUBTED = {
    "suspect": Message("%(station)s: %(variable)s of %(value)s %(unit)s is suspect (%(test)s)"),
    "bad": Message("%(station)s: %(variable)s of %(value)s %(unit)s is rejected (%(test)s)"),
}


def holds_on(work: Work, proof: Proof) -> list[Message]:
    with work.database.snapshot() as connection:
        rewritten = [each.message for each in rewrites_in(connection, proof)]
    holds = [*_too_few(proof, work.settings.schedule.least_reported), *shortened(rewritten, 10)]
    if proof.follows_withdrawal:
        holds.append(Message("its last edition was withdrawn"))
    elif _keeps_commentary(proof) and not weigh(work, proof)[1]:
        holds.append(Message("its commentary and signature were given for other figures"))
    return holds


def rewrites_in(connection: Connection, proof: Proof) -> list[Rewrite]:
    shown = {(entry.station.code, entry.variable) for entry in proof.bulletin.entries}
    return [each for each in open_rewrites(connection) if (each.station, each.variable) in shown]


def doubts_in(proof: Proof) -> list[Message]:
    """Values in doubt come first."""
    entries, month = proof.bulletin.entries, proof.bulletin.month
    checks = (_doubted_value, _absences)
    found = [doubt for check in checks for entry in entries for doubt in check(entry, month)]
    return shortened(found, _MOST_DOUBTS)


def _keeps_commentary(proof: Proof) -> bool:
    own = proof.contents.get("commentary")
    return bool(own) and own == (proof.last_contents or {}).get("commentary")


def _too_few(proof: Proof, least: float) -> Iterator[Message]:
    month = proof.bulletin.month
    awaited = [each for each in proof.bulletin.entries if not _is_silent(each, month)]
    sound = sum(
        each.index[-1] == month
        and each["quality"].iloc[-1] == "good"
        and not (len(each) > 1 and is_lone(month, each.index[-2]))
        for each in (entry.reported for entry in awaited)
    )
    if sound < least * len(awaited):
        yield Message(
            "only %(count)s of %(total)s series have a sound value for %(month)s",
            count=int(sound),
            total=len(awaited),
            month=str(month),
        )


def _doubted_value(entry: Entry, month: pd.Period) -> Iterator[Message]:
    if len(reported := entry.reported) and reported.index[-1] == month:
        value, quality, test = (reported[name].iloc[-1] for name in ("value", "quality", "test"))
        if quality in _DOUBTED:
            measure = {"value": float(value), "unit": VARIABLES[entry.variable].unit}
            yield _DOUBTED[quality].filled(**_named(entry), **measure, test=test)


def _absences(entry: Entry, month: pd.Period) -> Iterator[Message]:
    if _is_silent(entry, month):
        return
    if (last := entry.reported.index[-1]) < month:
        late = Message("%(station)s: %(variable)s is late, with data to %(month)s")
        yield late.filled(**_named(entry), month=str(last))
    if entry.no_forecast:
        yield Message("%(station)s: %(variable)s has no forecast").filled(**_named(entry))


def _named(entry: Entry) -> dict[str, str]:
    return {"station": entry.station.full_label, "variable": entry.variable}


def _is_silent(entry: Entry, month: pd.Period) -> bool:
    months = entry.reported.index
    return months.empty or freshness_of(month_of(months[-1]), month_of(month)) == "silent"
