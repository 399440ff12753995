"""What the readings of one month come to. A later one corrects, and never erases."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hydromon.days import (
    ACCUMULATED,
    DUPLICATE,
    NO_DAY,
    OFF_THE_GAUGE,
    PROVIDER_DOUBT,
    RAW_ONLY,
    Day,
    Source,
)
from hydromon.pipeline.record.settle.lone_dates import decided
from hydromon.readings import (
    BAD,
    RAW,
    REVIEWED,
    SUSPECT,
    UNSTATED,
    Reading,
    accumulated_days,
    is_empty,
    known_days,
)
from hydromon.variables import VARIABLES

_SOURCES: dict[int, Source] = {REVIEWED: "reviewed", RAW: "raw", UNSTATED: "reported"}
# ANA's 3 is doubtful. Release 1.0 kept GRDC's 99, which advises against use, as it came.
_QUALITIES = {"3": "suspect", SUSPECT: "suspect", BAD: "bad", "99": "bad"}
# ANA's dry gauge, gauge under water, dry river and river cut off
_OUT_OF_REACH = ("4", "5", "6", "7")


class Figure(NamedTuple):
    """A source's own value for a whole month."""

    value: float
    source: Source
    doubt: str | None = None
    borne_out: bool = False


@dataclass
class Reported:
    days: dict[int, Day] = field(default_factory=dict)
    """By their number from zero."""
    figure: Figure | None = None
    figure_is_later: bool = False
    """If so it is a correction of the days. Otherwise it stands only while they are too few."""
    is_reviewed: bool = False


def reported(deliveries: Sequence[Sequence[Reading]]) -> Reported:
    """`deliveries` are one month's readings, grouped by delivery, oldest first.

    One of ANA's two levels counts, whole. It and other tables are laid day by day over what came
    before. What ANA only repeats is not laid again, so it undoes no correction.
    """
    deliveries = decided(deliveries)
    at_level = {each.level: False for delivery in deliveries for each in delivery} | {
        each.level: True for delivery in deliveries for each in delivery if not is_empty(each)
    }
    level = REVIEWED if at_level.get(REVIEWED) else RAW
    doubt = RAW_ONLY if level == RAW and REVIEWED in at_level else None
    month, anas_figure = Reported(is_reviewed=level == REVIEWED), None
    anas_days: dict[int, Day] = {}
    for delivery in deliveries:
        if rivals := [each for each in delivery if each.level == level]:
            best, days = _ranked(rivals)[-1], _best_days(rivals, doubt)
            figure = _figure(rivals, doubt)
            news = {at: day for at, day in days.items() if _adds(day, anas_days.get(at))}
            _lay(month, news, best, figure if figure and figure != anas_figure else None)
            anas_days |= news
            beside_days = best.figure is not None and Figure(best.figure, _SOURCES[level], doubt)
            anas_figure = figure or beside_days or anas_figure
        if pieces := [each for each in delivery if each.level == UNSTATED and not is_empty(each)]:
            _lay(month, _joined_days(pieces), _ranked(pieces)[-1], _figure(pieces))
    return month


def bare_figure(deliveries: Sequence[Sequence[Reading]]) -> Figure | None:
    """If that is all that was said of the month."""
    if len(deliveries) == 1 and len(deliveries[0]) == 1:
        [[only]] = deliveries
        if only.level == UNSTATED and only.figure is not None and not (only.days or only.statuses):
            return Figure(only.figure, _SOURCES[UNSTATED])
    return None


def _lay(month: Reported, days: dict[int, Day], best: Reading, figure: Figure | None) -> None:
    month.days |= {at: day for at, day in days.items() if _adds(day, month.days.get(at))}
    has_days = any(day.value is not None for day in days.values())
    if figure:
        month.figure, month.figure_is_later = figure, not known_days(best)
    elif has_days:
        month.figure_is_later = False
    if has_days and VARIABLES[best.variable].aggregation == "samples":
        # The figure is the mean of all samples, where the days hold only each visit's mean.
        alone = best.figure is not None and len(month.days) == known_days(best)
        month.figure = Figure(best.figure or 0, _SOURCES[best.level]) if alone else None
        month.figure_is_later = alone and all(day.quality == "good" for day in days.values())


def _adds(day: Day, earlier: Day | None) -> bool:
    """An empty day erases none, unless a later total has taken in its rain."""
    if earlier is None or earlier.value is None:
        return day != earlier
    return day != earlier and (day.value is not None or day.test == ACCUMULATED)


def _ranked(rivals: Sequence[Reading]) -> list[Reading]:
    """The best last: the fuller, else the later."""
    return sorted(rivals, key=lambda each: (known_days(each), not is_empty(each), each.line))


def _days_of(reading: Reading) -> dict[int, Day]:
    if not (reading.days or reading.statuses):
        return {}
    source, statuses = _SOURCES[reading.level], reading.statuses
    aggregation = VARIABLES[reading.variable].aggregation
    values = enumerate(reading.days or ())
    days = {at: Day(value, source) for at, value in values if value is not None}
    if not statuses or len(statuses) == 1 or aggregation == "samples":
        return days
    for at, status in enumerate(statuses):
        if at in days and status in _QUALITIES:
            days[at] = Day(days[at].value, source, _QUALITIES[status], PROVIDER_DOUBT)
        elif at not in days and status in _OUT_OF_REACH and aggregation == "mean":
            days[at] = Day(None, source, test=OFF_THE_GAUGE)
    if aggregation == "sum":
        days |= dict.fromkeys(accumulated_days(reading), Day(None, source, test=ACCUMULATED))
    return days


def _best_days(rivals: Sequence[Reading], doubt: str | None) -> dict[int, Day]:
    """The days of the best of one delivery's readings, in doubt where another differs."""
    *others, best = _ranked(rivals)
    days = _days_of(best)
    for other in (_days_of(each) for each in others if known_days(each)):
        differing = [at for at, day in days.items() if other.get(at, NO_DAY).value != day.value]
        days |= {at: days[at].doubted(DUPLICATE) for at in differing}
    return {at: day.doubted(doubt) for at, day in days.items()} if doubt else days


def _joined_days(pieces: Sequence[Reading]) -> dict[int, Day]:
    """The days of one delivery's tables, in doubt where two give one differently."""
    days: dict[int, Day] = {}
    for piece in _ranked(pieces):
        for at, day in _days_of(piece).items():
            rival = days.get(at, day)
            disputed = rival.value != day.value or rival.test == DUPLICATE
            days[at] = day.doubted(DUPLICATE) if disputed else day
    return days


def _figure(rivals: Sequence[Reading], doubt: str | None = None) -> Figure | None:
    """Only a reading with no days gives one: its days win, even when they are too few."""
    alone = [each for each in _ranked(rivals) if not known_days(each) and each.statuses != (BAD,)]
    figures = [each.figure for each in alone if each.figure is not None]
    if not figures:
        return None
    if len(set(figures)) > 1:
        doubt = DUPLICATE
    elif alone[-1].statuses == (SUSPECT,):
        doubt = PROVIDER_DOUBT
    return Figure(figures[-1], _SOURCES[alone[-1].level], doubt)
