"""What WaterML and PI-XML share: several series in a file, each saying what it is."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import combinations, pairwise
from typing import NamedTuple

from hydromon.messages import Message, joined, shortened
from hydromon.months import add_months, days_in, months_between
from hydromon.readers.cells.clocks import has_hour
from hydromon.readers.cells.codes import agreed_station, station_code
from hydromon.readers.cells.dates import Dates, Moment
from hydromon.readers.cells.measures import Measure, agreed_measure
from hydromon.readers.cells.numbers import Numbers, converted
from hydromon.readers.formats.parameters import OTHER, suits, unit_of
from hydromon.readers.formats.records import add_logged
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values
from hydromon.readers.tables.stamped import stamped
from hydromon.station import Station

_CLOSING = Message("a value stamped at midnight was given to the day or month that it closes")


class Event(NamedTuple):
    number: int
    """Counted through the whole file."""
    stamp: str
    value: str
    status: str = ""


@dataclass(frozen=True)
class Exchanged:
    station: Station
    """Its code is empty where the file gives none."""
    parameter: str
    variable: str | None
    """A variable, OTHER, or None if the file does not tell."""
    unit: str
    events: Sequence[Event]
    closing: bool = False
    """Whether a stamp is the end of the time that its value covers."""
    accumulated: bool = False


def add_exchanged(file: InputFile, offered: Sequence[Exchanged]) -> None:
    file.in_items = True
    numbered = {number: each for number, each in enumerate(offered, 1) if _has_values(each)}
    by_series: dict[tuple[str, str | None], dict[int, Exchanged]] = defaultdict(dict)
    wanted = _wanted(file, numbered)
    for number, each in wanted.items():
        by_series[each.station.code, each.variable][number] = each
    others = dict.fromkeys(_label(numbered[number]) for number in numbered if number not in wanted)
    if others and not wanted:
        raise file.nothing(
            Message(
                "it has no observed %(variable)s in a known unit, only: %(others)s",
                variable=file.options.variable or Message("flow, stage, rain or turbidity"),
                others=joined("; ", shortened(list(others))),
            )
        )
    for other in others:
        file.note(Message("%(what)s was not read", what=other))
    for rivals in by_series.values():
        _check_are_parts(file, rivals)
        for each in rivals.values():
            _add(file, each)


def _has_values(series: Exchanged) -> bool:
    return any(event.value for event in series.events)


def _label(series: Exchanged) -> str:
    return quoted(series.parameter or "?") + (f" ({series.unit[:20]})" if series.unit else "")


def _wanted(file: InputFile, offered: dict[int, Exchanged]) -> dict[int, Exchanged]:
    """The series to read, each with its variable settled."""
    given, column = file.options.variable, file.options.column
    offered = {n: s for n, s in offered.items() if column in (None, str(n), s.parameter)}
    told = {(each.station.code, each.variable) for each in offered.values()}
    wanted = {}
    for number, each in offered.items():
        if each.variable is None and given is None:
            cause = Message(
                "what %(parameter)s measures cannot be told; give --variable",
                parameter=_label(each),
            )
            raise file.refusal(cause)
        variable = each.variable
        if variable is None and given and (each.station.code, given) not in told:
            variable = given if suits(given, unit_of(each.unit)) else None
        if variable not in (None, OTHER) and given in (None, variable):
            wanted[number] = replace(each, variable=variable)
    return wanted


def _check_are_parts(file: InputFile, rivals: dict[int, Exchanged]) -> None:
    """Series of one station and variable must be one parameter's, for different times."""
    for one, other in combinations(rivals.values(), 2):
        values = {event.stamp: event.value for event in one.events}
        clash = any(values.get(event.stamp, event.value) != event.value for event in other.events)
        if clash or one.parameter != other.parameter:
            cause = Message(
                "several series give %(variable)s at one station; choose one with --column, by "
                "its number or name: %(choices)s",
                variable=one.variable,
                choices=joined(", ", shortened([f"{n} {_label(s)}" for n, s in rivals.items()])),
            )
            raise file.refusal(cause)


def _add(file: InputFile, series: Exchanged) -> None:
    try:
        stated = station_code(series.station.code) if series.station.code else None
    except BadCellError as error:
        raise file.refusal(error) from None
    code = agreed_station(file, stated, None)
    measure = Measure(series.variable, unit_of(series.unit))
    variable, factor = agreed_measure(file, measure, None, code)
    file.parsed.stations.setdefault(code, replace(series.station, code=code))
    entries, key = _entries(file, series.events, factor), SeriesKey(code, variable)
    times = {entry.moment.time for entry in entries}
    if any(map(has_hour, times)) or (any(times) and (len(entries) == 1 or series.accumulated)):
        if variable == "rain" and "/" in series.unit:
            cause = Message("%(parameter)s is a rate, not an amount", parameter=_label(series))
            raise file.refusal(cause)
        add_logged(file, key, stamped(entries), accumulated=series.accumulated)
        return
    monthly = _are_months([entry.moment for entry in entries])
    if series.closing and any(times):
        file.note(_CLOSING)
        entries = [entry._replace(moment=_closed(entry.moment, monthly)) for entry in entries]
    dated = (entry._replace(moment=entry.moment._replace(time="")) for entry in entries)
    add_values(file, key, dated, monthly=monthly)


def _entries(file: InputFile, events: Sequence[Event], factor: float) -> list[DatedValue]:
    dates = Dates(file, ((event.number, event.stamp) for event in events))
    numbers = Numbers(file, ((event.number, [event.value]) for event in events), ".")
    entries = []
    for number, stamp, value, status in events:
        try:
            if stamp or value:
                amount = converted(numbers[value], factor)
                entries.append(DatedValue(dates[stamp], amount, number, status if value else ""))
        except BadCellError as error:
            file.problem(number, error)
    return entries


def _are_months(moments: list[Moment]) -> bool:
    """Firsts of months, some of them running: those of each January would be years."""
    months = sorted({moment.month for moment in moments})
    running = any(months_between(*pair) == 1 for pair in pairwise(months))
    return running and all(moment.day == 1 for moment in moments)


def _closed(moment: Moment, monthly: bool) -> Moment:
    """The day or month that ends at a midnight. 24:00 is written in the day that it ends."""
    if moment.time.startswith("24") or not 1 <= moment.day <= days_in(moment.month):
        return moment
    if monthly:
        return Moment(add_months(moment.month, -1), 1)
    day = moment.month.replace(day=moment.day) - timedelta(1)
    return Moment(day.replace(day=1), day.day)
