"""From dated values, whether monthly, daily or hourly, to a reading for each month."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from statistics import fmean
from typing import NamedTuple

from hydromon.messages import Message
from hydromon.months import days_in
from hydromon.readers.cells.dates import Moment
from hydromon.readers.input_file import InputFile
from hydromon.readings import UNSTATED, Reading
from hydromon.variables import VARIABLES

_SUMMED = Message("a day with several %(variable)s values was given their sum")
_AVERAGED = Message("a day with several %(variable)s values was given their mean")
_TWICE = Message("the same date comes twice with different values, so its month is suspect")
_ONE_DAY = Message("the only date of a month was read as one day; write a whole month as 2020-01")


class SeriesKey(NamedTuple):
    station: str
    variable: str
    level: int = UNSTATED


class DatedValue(NamedTuple):
    moment: Moment
    value: float | None
    line: int
    status: str = ""


def stand_for_months(moments: Collection[Moment]) -> bool:
    """Whether these dates name months: all firsts, all lasts, or all one day of many months."""
    dated = {moment for moment in moments if moment.day}
    days = {moment.day for moment in dated}
    if len({moment.month for moment in dated}) < len(dated):
        return False
    if days <= {1} or (len(days) == 1 and len(dated) >= 3):
        return True
    return len(dated) >= 2 and all(map(_ends_its_month, dated))


def _ends_its_month(moment: Moment) -> bool:
    """People write 28 February in a leap year too."""
    return moment.day == days_in(moment.month) or (moment.month.month, moment.day) == (2, 28)


def add_values(
    file: InputFile, series: SeriesKey, entries: Iterable[DatedValue], *, monthly: bool = False
) -> None:
    """Add a series' readings to its file. With `monthly`, a date stands for its whole month."""
    station, variable, level = series
    figures: dict[date, float] = {}
    daily: dict[date, list[DatedValue]] = defaultdict(list)
    for entry in entries:
        (month, day, _), value, line, _ = entry
        if day and not monthly:
            daily[month].append(entry)
        elif day and day > days_in(month):
            _in_calendar(file, [entry], days_in(month))
        elif value is not None and figures.get(month) != value:
            if month in figures:
                file.note(_TWICE, line)
            figures[month] = value
            file.parsed.readings.append(
                Reading(station, variable, month, value, None, None, level, line)
            )
    for month, dated in daily.items():
        possible = _in_calendar(file, dated, days_in(month))
        sampled = VARIABLES[variable].aggregation == "samples"
        layers = [possible] if sampled else _layers(file, possible)
        # Of two versions of a month the later must have the later line.
        for layer, which in zip(layers, (min, max), strict=False):
            if lines := [entry.line for entry in layer if entry.value is not None]:
                file.parsed.readings.append(_daily_reading(file, series, layer, which(lines)))
        if len(dated) == 1 and dated[0].value is not None and not sampled:
            file.note(_ONE_DAY, dated[0].line)


def _in_calendar(file: InputFile, entries: list[DatedValue], length: int) -> list[DatedValue]:
    """Leave out 31 April: padding where the month's real last day is there too, else a slip."""
    padded = any(entry.moment.day == length for entry in entries)
    for (month, day, _), value, line, _ in entries:
        if day > length and value is not None:
            if padded:
                file.note(
                    Message("a value on a day that its month does not have was ignored"), line
                )
            else:
                file.problem(
                    line,
                    Message(
                        "%(month)s has no day %(day)s; correct the date",
                        month=f"{month:%Y-%m}",
                        day=day,
                    ),
                )
    return [entry for entry in entries if entry.moment.day <= length]


def _layers(file: InputFile, entries: list[DatedValue]) -> list[list[DatedValue]]:
    """A month's entries with each moment once; and again as first given, where they differ."""
    first: dict[Moment, DatedValue] = {}
    last: dict[Moment, DatedValue] = {}
    for entry in entries:
        earlier = last.get(entry.moment)
        if earlier is None or earlier.value is None:
            first[entry.moment] = last[entry.moment] = entry
        elif entry.value not in (None, earlier.value):
            file.note(_TWICE, entry.line)
            last[entry.moment] = entry
    return [list(layer.values()) for layer in ([last] if first == last else [first, last])]


def _daily_reading(
    file: InputFile, series: SeriesKey, entries: list[DatedValue], line: int
) -> Reading:
    month = entries[0].moment.month
    aggregation = VARIABLES[series.variable].aggregation
    by_day: list[list[float | None]] = [[] for _ in range(days_in(month))]
    statuses = [""] * len(by_day)
    for entry in entries:
        by_day[entry.moment.day - 1].append(entry.value)
        statuses[entry.moment.day - 1] = entry.status or statuses[entry.moment.day - 1]
    if aggregation != "samples" and any(len(values) > 1 for values in by_day):
        file.note((_SUMMED if aggregation == "sum" else _AVERAGED).filled(variable=series.variable))
    samples = [entry.value for entry in entries if entry.value is not None]
    return Reading(
        series.station,
        series.variable,
        month,
        fmean(samples) if aggregation == "samples" else None,
        tuple(day_value(values, aggregation) for values in by_day),
        tuple(statuses) if any(statuses) else None,
        series.level,
        line,
    )


def day_value(values: Collection[float | None], aggregation: str) -> float | None:
    """A day from the values read during it. A total with a part missing is no total."""
    known = [value for value in values if value is not None]
    if not known or (aggregation == "sum" and len(known) < len(values)):
        return None
    return math.fsum(known) / (1 if aggregation == "sum" else len(known))
