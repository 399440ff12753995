"""The rule that turns everything said about one month of one series into its value."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hydromon.pipeline.intake.lone_dates import decided
from hydromon.readings import (
    RAW,
    REVIEWED,
    UNSTATED,
    Completeness,
    Reading,
    is_empty,
    known_days,
    value_of,
    without_false_days,
)

DUPLICATE_MONTH = "duplicate-month"
RAW_ONLY = "raw-only"
FALSE_DAY = "false-day"


@dataclass(frozen=True, slots=True)
class Settled:
    value: float
    doubt: str | None = None
    """The name of the test that makes the value suspect."""


class _Day(NamedTuple):
    value: float
    status: str
    doubt: str | None


class _Claim(NamedTuple):
    """The one of ANA's readings that stands, and the delivery that brought it."""

    delivery: int
    reading: Reading
    doubt: str | None


def settle(deliveries: Sequence[Sequence[Reading]], rules: Completeness) -> Settled | None:
    """Settle one series-month from its readings, grouped by delivery, oldest first.

    Of ANA's readings one stands, whole. Readings with no level are laid, day by day, over
    what came before them. Between the two kinds the later wins, unless it has no value to give.
    """
    deliveries = decided(deliveries)
    if len(deliveries) == 1 and len(deliveries[0]) == 1:
        return _settled(deliveries[0][0], rules)
    claim = _standing_claim(deliveries)
    settled: Settled | None = None
    days: dict[int, _Day] = {}
    for number, delivery in enumerate(deliveries):
        if claim and claim.delivery == number:
            claimed = _settled(claim.reading, rules, claim.doubt)
            if claimed or not days:
                days = _days_of(claim.reading, claim.doubt)
            settled = claimed or settled
        pieces = [each for each in delivery if each.level == UNSTATED and not is_empty(each)]
        if pieces:
            days |= _joined_days(pieces)
            settled = _from_pieces(pieces, days, rules) or settled
    return settled


def _settled(reading: Reading, rules: Completeness, doubt: str | None = None) -> Settled | None:
    sound = without_false_days(reading)
    value = value_of(sound, rules)
    if value is None:
        return None
    return Settled(value, doubt or (None if sound is reading else FALSE_DAY))


def _standing_claim(deliveries: Sequence[Sequence[Reading]]) -> _Claim | None:
    reviewed, raw = _latest(deliveries, REVIEWED), _latest(deliveries, RAW)
    if reviewed and raw and is_empty(reviewed.reading):
        return raw._replace(doubt=RAW_ONLY)
    return reviewed or raw


def _latest(deliveries: Sequence[Sequence[Reading]], level: int) -> _Claim | None:
    for number in reversed(range(len(deliveries))):
        rivals = [reading for reading in deliveries[number] if reading.level == level]
        if rivals:
            versions = {each.days if known_days(each) else each.figure for each in rivals}
            return _Claim(number, _ranked(rivals)[-1], _doubt_if(len(versions) > 1))
    return None


def _ranked(rivals: Sequence[Reading]) -> list[Reading]:
    """The best last: the fuller, else the later."""
    return sorted(rivals, key=lambda each: (known_days(each), not is_empty(each), each.line))


def _doubt_if(disputed: bool) -> str | None:
    return DUPLICATE_MONTH if disputed else None


def _days_of(reading: Reading, doubt: str | None = None) -> dict[int, _Day]:
    return {
        day: _Day(value, reading.statuses[day] if reading.statuses else "", doubt)
        for day, value in enumerate(reading.days or ())
        if value is not None
    }


def _joined_days(pieces: Sequence[Reading]) -> dict[int, _Day]:
    """The days of one delivery's readings; one that they give differently is in doubt."""
    days: dict[int, _Day] = {}
    for piece in _ranked(pieces):
        for number, day in _days_of(piece).items():
            rival = days.get(number, day)
            days[number] = day._replace(doubt=rival.doubt or _doubt_if(rival.value != day.value))
    return days


def _from_pieces(
    pieces: Sequence[Reading], days: dict[int, _Day], rules: Completeness
) -> Settled | None:
    """The month after one delivery's readings, given all the days known by then."""
    best = _ranked(pieces)[-1]
    if known_days(best):
        known = [days.get(day) for day in range(len(best.days or ()))]
        values = tuple(day.value if day else None for day in known)
        statuses = tuple(day.status if day else "" for day in known)
        figure = best.figure if values == best.days else None
        joined = Reading(best.station, best.variable, best.month, figure, values, statuses)
        doubt = next((day.doubt for day in days.values() if day.doubt), None)
        if settled := _settled(joined, rules, doubt):
            return settled
    figures = [piece.figure for piece in _ranked(pieces) if not known_days(piece)]
    if figures and figures[-1] is not None:
        return Settled(figures[-1], _doubt_if(len(set(figures)) > 1))
    return None
