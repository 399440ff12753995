"""From dated values to a reading for each month or, if they have hours, to timed values."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date
from statistics import fmean
from typing import NamedTuple

import numpy as np

from hydromon.messages import Message
from hydromon.months import days_in
from hydromon.readers.cells.clocks import DAY, has_hour
from hydromon.readers.cells.dates import Moment
from hydromon.readers.input_file import InputFile
from hydromon.readers.tables.stamped import (
    GRADES,
    Stamped,
    add_stamped,
    instants,
    no_such_day,
    stamped,
    unstamped,
)
from hydromon.readings import MIDNIGHT, UNSTATED, Reading, left_open
from hydromon.variables import VARIABLES

_TWICE = Message("the same date comes twice with different values, so its month is suspect")
_ONE_DAY = Message("the only date of a month was read as one day; write a whole month as 2020-01")
_LONE_FIRST = Message(
    "the only date is the first of a month, and was read as that whole month; head its column "
    "'day' if it is one day"
)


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
    if any(has_hour(moment.time) for moment in dated):
        return len(dated) >= 2 and (days == {1} or all(map(_ends_its_month, dated)))
    if days <= {1} or (len(days) == 1 and len(dated) >= 3):
        return True
    return len(dated) >= 2 and all(map(_ends_its_month, dated))


def _ends_its_month(moment: Moment) -> bool:
    """People write 28 February in a leap year too."""
    return moment.day == days_in(moment.month) or (moment.month.month, moment.day) == (2, 28)


def add_values(
    file: InputFile,
    series: SeriesKey,
    entries: Iterable[DatedValue],
    *,
    monthly: bool = False,
    accumulated: bool = False,
    lone_first: bool = False,
) -> None:
    """Add a series to its file: as timed values if any has an hour, else as readings.

    With `monthly`, a date stands for its whole month; with `lone_first` too, it is the file's
    only one and may yet prove to be a day. `accumulated` is `Timed`'s.
    """
    entries = list(entries)
    times = {entry.moment.time for entry in entries}
    by_instant = VARIABLES[series.variable].aggregation != "samples" and (lone_first or not monthly)
    alone = by_instant and "" not in times and _is_one_value(entries)
    if alone or (by_instant and any(map(has_hour, times))):
        add_stamped(file, series.station, series.variable, stamped(entries), accumulated)
        if not alone or not _may_be_a_day(entries[0]):
            _add_readings(file, series, (each for each in entries if not each.moment.day), False)
            return
        entries = [entries[0]._replace(status=MIDNIGHT)]
    readings = file.parsed.readings
    start = len(readings)
    _add_readings(file, series, entries, monthly)
    if monthly and lone_first:
        file.note(_LONE_FIRST)
        if series.level == UNSTATED:
            readings[start:] = (_left_open(each, alone) for each in readings[start:])


def add_entries(
    file: InputFile, found: dict[SeriesKey, Stamped], *, of_days: bool, counters: Collection[str]
) -> None:
    """`add_values` for all of a table's series, working out which of them are monthly."""
    moments = {series: _few_moments(entries) for series, entries in found.items()}
    everywhere = {moment for each in moments.values() for moment in each}
    monthly = stand_for_months(everywhere) and not (len(everywhere) == 1 and of_days)
    for series, entries in found.items():
        # One table may hold daily and monthly series, but a date or two cannot show that.
        by_month = stand_for_months(moments[series]) if len(moments[series]) >= 3 else monthly
        sampled = VARIABLES[series.variable].aggregation == "samples"
        by_month, counter = by_month and not sampled, series.variable in counters
        if not (by_month or sampled) and (np.maximum(entries["second"], 0) % DAY).any():
            add_stamped(file, series.station, series.variable, entries, counter)
            entries = entries[entries["day"] == 0]
        lone = by_month and len(everywhere) == 1 and bool(entries["day"].any())
        dated = map(DatedValue._make, unstamped(_without_empty_months(entries)))
        add_values(file, series, dated, monthly=by_month, accumulated=counter, lone_first=lone)


def _without_empty_months(entries: Stamped) -> Stamped:
    """They are most of a wide table. Beside a single value they stay, to show what that is."""
    months = entries["month"][~np.isnan(entries["value"])]
    return entries[np.isin(entries["month"], months)] if len(np.unique(months)) > 1 else entries


def _few_moments(entries: Stamped) -> set[Moment]:
    """The distinct moments; of more than could be months, enough to show that they are not."""
    most = 2 * int(np.ptp(entries["month"])) + 3 if len(entries) else 0
    for some in (entries[:most], entries):
        firsts = np.unique(instants(some), return_index=True)[1]
        if len(firsts) >= most:
            break
    return {entry[0] for entry in unstamped(some[firsts[:most]])}


def _is_one_value(entries: list[DatedValue]) -> bool:
    return (
        bool(entries)
        and entries[0].moment.day > 0
        and all(e[:2] == entries[0][:2] for e in entries)
    )


def _may_be_a_day(entry: DatedValue) -> bool:
    """Whether a lone value may be a whole day's, as well as a logger's first of that day."""
    month, day, time = entry.moment
    midnight = time.startswith("00") and not has_hour(time)
    return midnight and day <= days_in(month) and entry.status not in GRADES


def _left_open(reading: Reading, at_midnight: bool) -> Reading:
    status = MIDNIGHT if at_midnight else "".join(reading.statuses or ())
    statuses = (status, *[""] * (days_in(reading.month) - 1))
    return replace(left_open(reading), statuses=statuses if status else None)


def _add_readings(
    file: InputFile, series: SeriesKey, entries: Iterable[DatedValue], monthly: bool
) -> None:
    station, variable, level = series
    figures: dict[date, float] = {}
    daily: dict[date, list[DatedValue]] = defaultdict(list)
    for entry in entries:
        (month, day, _), value, line, status = entry
        if day and not monthly:
            daily[month].append(entry)
        elif day and day > days_in(month):
            _in_calendar(file, [entry], days_in(month))
        elif value is not None and figures.get(month) != value:
            if month in figures:
                file.note(_TWICE, line)
            figures[month] = value
            doubt = (status,) if status in GRADES else None
            file.parsed.readings.append(
                Reading(station, variable, month, value, None, doubt, level, line)
            )
    for month, dated in daily.items():
        possible = _in_calendar(file, dated, days_in(month))
        sampled = VARIABLES[variable].aggregation == "samples"
        layers = [possible] if sampled else _layers(file, possible)
        # Of two versions of a month the later must have the later line.
        for layer, which in zip(layers, (min, max), strict=False):
            if lines := [entry.line for entry in layer if entry.value is not None]:
                file.parsed.readings.append(_daily_reading(series, layer, which(lines)))
        if len(dated) == 1 and dated[0].value is not None and not (sampled or dated[0].moment.time):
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
                file.problem(line, no_such_day(month, day))
    return [entry for entry in entries if entry.moment.day <= length]


def _layers(file: InputFile, entries: list[DatedValue]) -> list[list[DatedValue]]:
    """A month's entries with each day once; and again as first given, where they differ."""
    first: dict[int, DatedValue] = {}
    last: dict[int, DatedValue] = {}
    for entry in entries:
        day = entry.moment.day
        earlier = last.get(day)
        if earlier is None or earlier.value is None:
            first[day] = last[day] = entry
        elif entry.value not in (None, earlier.value):
            file.note(_TWICE, entry.line)
            last[day] = entry
    return [list(layer.values()) for layer in ([last] if first == last else [first, last])]


def _daily_reading(series: SeriesKey, entries: list[DatedValue], line: int) -> Reading:
    month = entries[0].moment.month
    aggregation = VARIABLES[series.variable].aggregation
    by_day: list[list[float | None]] = [[] for _ in range(days_in(month))]
    statuses = [""] * len(by_day)
    for entry in entries:
        by_day[entry.moment.day - 1].append(entry.value)
        statuses[entry.moment.day - 1] = entry.status or statuses[entry.moment.day - 1]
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
