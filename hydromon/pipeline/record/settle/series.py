"""Settling a span of one series: rank its sources, screen its days, and make its months."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from hydromon.days import ACCUMULATED, NO_DAY, RUNNING_TOTAL, Day
from hydromon.decisions import Decision, in_force
from hydromon.months import add_months, days_in
from hydromon.pipeline.record.settle.course import bears_out
from hydromon.pipeline.record.settle.derived import derived_days, is_within_reach
from hydromon.pipeline.record.settle.lone_dates import without_midnights
from hydromon.pipeline.record.settle.month import figure_of, is_running_total
from hydromon.pipeline.record.settle.reported import Figure, Reported, bare_figure, reported
from hydromon.quality.daily import MEMORY_MONTHS, screen_days
from hydromon.quality.timed import days_from
from hydromon.quality.verdicts import QUALITIES
from hydromon.ratings import Segment
from hydromon.readings import Completeness, Reading
from hydromon.stats.series import Floats
from hydromon.timed import Timed
from hydromon.variables import VARIABLES, Variable

DaysByMonth = Mapping[date, Sequence[Day]]


@dataclass(frozen=True)
class Said:
    """All that stands about one series. Whatever is a sequence comes oldest first."""

    variable: str
    readings: Mapping[date, Sequence[Sequence[Reading]]] = field(default_factory=dict)
    """By month, then by delivery."""
    timed: Sequence[Timed] = ()
    stages: DaysByMonth = field(default_factory=dict)
    """Only where there are `curves`."""
    curves: Sequence[Segment] = ()
    decisions: Mapping[date, Sequence[Decision]] = field(default_factory=dict)
    """By day."""
    earlier: DaysByMonth = field(default_factory=dict)
    """Days already settled, before the span, which the screening compares with."""


class Settled(NamedTuple):
    figure: Figure | None
    """None for a gap."""
    days: Sequence[Day] = ()
    """Every day of the month, or none."""
    delivered: Sequence[Day] = ()
    """The same before any decision or screening."""


def settle(
    said: Said, rules: Completeness, first: date = date.min, last: date = date.max
) -> dict[date, Settled]:
    """Each month of the span of which anything was said. None depends on a later one."""
    variable = VARIABLES[said.variable]
    logged = days_from(said.timed, variable, first, last)
    rated = (month for month in said.stages if is_within_reach(month, said.curves))
    months = sorted(m for m in {*said.readings, *logged, *rated} if first <= m <= last)
    tables, delivered, settled = {}, {}, {}
    for month in months:
        # Most months of an old record are one bare figure, which no rule below can change.
        is_plain = month not in logged and month not in said.stages
        if is_plain and (bare := bare_figure(said.readings[month])):
            settled[month] = Settled(bare)
            continue
        readings = without_midnights(said.readings.get(month, ()), said.timed)
        tables[month] = reported(readings)
        if days := _ranked_days(month, tables[month], logged.get(month), said):
            delivered[month] = days
    ruled = {month: _ruled(month, days, said.decisions) for month, days in delivered.items()}
    screened, expected = _screened(ruled, said.earlier, variable)
    known = {**said.earlier, **screened}
    for month, table in tables.items():
        days, figure = screened.get(month, []), table.figure
        overruled = ruled.get(month) is not delivered.get(month)
        if days and (not figure or not table.figure_is_later or overruled):
            # A reported figure outranks whatever telemetry or a curve adds to the days.
            counted = [d if at in table.days else NO_DAY for at, d in enumerate(days)]
            figure = (
                figure_of(counted if figure else days, expected.get(month), variable, rules)
                or figure
            )
        if figure and days:
            before = known.get(add_months(month, -1), ())
            figure = figure._replace(borne_out=bears_out(figure.value, days, before, variable))
        settled[month] = Settled(figure, days, delivered.get(month, ()))
    return {month: settled[month] for month in months}


def _ranked_days(month: date, table: Reported, logged: list[Day] | None, said: Said) -> list[Day]:
    """Each day from its best source. ANA blanks a reviewed day on purpose: no logger fills it."""
    lesser = [logged] if logged and not table.is_reviewed else []
    if month in said.stages:
        lesser.append(derived_days(month, said.stages[month], said.curves))
    if not table.days and not lesser:
        return []
    days = [table.days.get(at, NO_DAY) for at in range(days_in(month))]
    if VARIABLES[said.variable].aggregation == "sum" and is_running_total(days):
        days = [day.doubted(RUNNING_TOTAL) if day.value else day for day in days]
    for others in lesser:
        days = [_better(*pair) for pair in zip(days, others, strict=True)]
    return days if any(day != NO_DAY for day in days) else []


def _better(day: Day, lesser: Day) -> Day:
    if day.usable or day.test == ACCUMULATED:
        return day
    return lesser if lesser.usable or day == NO_DAY else day


def _ruled(month: date, days: list[Day], decisions: Mapping[date, Sequence[Decision]]) -> list[Day]:
    """The same list, unless a decision holds."""
    for at, day in enumerate(days) if decisions else ():
        made = decisions.get(month + timedelta(at), ())
        if day.value is not None and (decision := in_force(made, day.value)):
            ruled = Day(decision.value, day.source, decision.quality, decision.test)
            days = [*days[:at], ruled, *days[at + 1 :]]
    return days


def _screened(
    months: DaysByMonth, earlier: DaysByMonth, variable: Variable
) -> tuple[dict[date, list[Day]], dict[date, Floats]]:
    """A test may only make a day worse, and none overrules an operator."""
    screened = {month: list(days) for month, days in months.items()}
    if not months or variable.aggregation == "samples":
        return screened, {}
    memory = add_months(min(months), -MEMORY_MONTHS)
    known = {month: days for month, days in earlier.items() if memory <= month < min(months)}
    known |= months
    start = min(known)
    values = np.full((add_months(max(known), 1) - start).days, np.nan)
    for month, days in known.items():
        values[(month - start).days :][: len(days)] = [day.value for day in days]
    found = screen_days(values, start, variable)
    expected = {}
    for month, days in screened.items():
        offset = (month - start).days
        expected[month] = found.expected[offset : offset + len(days)]
        for at in np.flatnonzero(found.verdicts[offset : offset + len(days)]).tolist():
            verdict, day = found.verdicts[offset + at], days[at]
            if verdict > QUALITIES.index(day.quality) and not day.is_ruled:
                days[at] = day._replace(quality=QUALITIES[verdict], test=found.tests[offset + at])
    return screened, expected
