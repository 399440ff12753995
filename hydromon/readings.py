"""What a source says about one month of one series, and what that alone makes of the month."""

import math
from dataclasses import dataclass, field, replace
from datetime import date

from hydromon.months import days_in
from hydromon.variables import VARIABLES

UNSTATED, RAW, REVIEWED = 0, 1, 2
# A status is the provider's own code. ANA's digits mean something here, so a reader of anyone
# else's writes one of these two words where the provider has doubts, and no bare digit from 3 to 7.
SUSPECT, BAD = "suspect", "bad"
MIDNIGHT = "00:00"
"""The status of a file's only value, stamped so: a whole day, unless a logger's feed goes on."""
_ACCUMULATED = "4"


@dataclass(frozen=True, slots=True)
class Reading:
    """Values are in the variable's own unit. Two readings are equal if they say the same."""

    station: str
    variable: str
    month: date
    """The first day of the month."""
    figure: float | None = None
    """The source's own monthly value."""
    days: tuple[float | None, ...] | None = None
    """One entry for each day of the month."""
    statuses: tuple[str, ...] | None = None
    """The source's raw code for each day, or else just one, for the figure."""
    level: int = UNSTATED
    """ANA's consistency level."""
    line: int = field(default=0, compare=False)


@dataclass(frozen=True)
class IndexReading:
    """What a source says of an ocean index, such as Niño 3.4. It belongs to no station."""

    name: str
    values: dict[date, float]
    """By month."""


@dataclass(frozen=True)
class Completeness:
    """The share of a month's days that its value needs."""

    mean_share: float = 0.8
    sum_share: float = 1.0


def value_of(reading: Reading, rules: Completeness) -> float | None:
    """What one reading makes of its month. Days win over the figure, even when too few."""
    if reading.days is None:
        return reading.figure
    values = [value for value in reading.days if value is not None]
    if not values:
        return reading.figure
    total, length = math.fsum(values), len(reading.days)
    match VARIABLES[reading.variable].aggregation:
        case "samples":
            # The figure is the mean of all samples; the days hold only each visit's mean.
            return total / len(values) if reading.figure is None else reading.figure
        case "sum":
            covered = len(values) + len(accumulated_days(reading))
            return total if covered / length >= rules.sum_share else None
        case "mean":
            return total / len(values) if len(values) / length >= rules.mean_share else None


def is_empty(reading: Reading) -> bool:
    return reading.figure is None and not known_days(reading)


def known_days(reading: Reading) -> int:
    return len(reading.days) - reading.days.count(None) if reading.days else 0


def left_open(reading: Reading) -> Reading:
    """A lone first of the month, as both the figure and a day: what comes later decides."""
    return replace(reading, days=(reading.figure, *[None] * (days_in(reading.month) - 1)))


def accumulated_days(reading: Reading) -> list[int]:
    """The empty days that an accumulated total closes, by their number from zero."""
    covered: list[int] = []
    waiting = []
    for day, value in enumerate(reading.days or ()):
        if value is None:
            waiting.append(day)
            continue
        if reading.statuses and reading.statuses[day : day + 1] == (_ACCUMULATED,):
            covered += waiting
        waiting = []
    return covered
