"""Run every test over the days. Adding one is a function and a row in `_TESTS`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np
import numpy.typing as npt

from hydromon.quality.daily import codes, dropouts, jumps, storms, stuck, units
from hydromon.quality.daily.days import Days, Judgement
from hydromon.quality.daily.sight import both_ways, month_by_month
from hydromon.quality.verdicts import GOOD, Verdicts
from hydromon.stats.series import Floats
from hydromon.variables import Variable

_TESTS: tuple[tuple[str, Callable[[Days], Judgement | None], str], ...] = (
    ("sentinel", codes.sentinel, "A code for a missing value, such as -999 or 9999"),
    ("bounds", codes.bounds, "Outside what the variable can be anywhere"),
    ("drop-out", dropouts.drop_out, "Zero in a river that is far from it"),
    ("unit-change", units.unit_change, "A sudden, lasting step by the ratio of two units"),
    ("flat-run", stuck.flat_run, "The same value day after day"),
    ("decimal-slip", jumps.decimal_slip, "Far likelier with the decimal mark moved"),
    ("spike", jumps.spike, "Far from the days before and after it"),
    ("extreme-rain", storms.extreme_rain, "Far more rain than on the station's other wet days"),
)

DAY_TESTS = {name: description for name, _, description in _TESTS}
_NAMES = np.array(["", *DAY_TESTS], dtype=object)


@dataclass(frozen=True)
class Screened:
    verdicts: Verdicts
    tests: npt.NDArray[np.object_]
    """The first test to give each day its worst verdict; empty where it is good."""
    expected: Floats
    """A plausible value for each flagged day, where one can be given; otherwise NaN."""


def screen_days(values: Floats, first: date, variable: Variable) -> Screened:
    """Judge consecutive days from `first`, the 1st of a month, with NaN for gaps.

    A month's results depend only on its own days and those of the `MEMORY_MONTHS` before it.
    """
    return _screen(Days(np.asarray(values, float), variable, month_by_month(len(values), first)))


def screen_whole_record(values: Floats, variable: Variable) -> Screened:
    """The same tests with hindsight: a day is judged by the years on both sides of it."""
    return _screen(Days(np.asarray(values, float), variable, both_ways(len(values))))


def _screen(days: Days) -> Screened:
    length = len(days.values)
    worst, deciders = np.full(length, GOOD), np.zeros(length, np.intp)
    expected = np.full(length, np.nan)
    for number, (_, judge, _) in enumerate(_TESTS, 1):
        if length and (judgement := judge(days)):
            worse = judgement.verdicts > worst
            np.copyto(worst, judgement.verdicts, where=worse)
            np.copyto(expected, judgement.expected, where=worse)
            deciders[worse] = number
    return Screened(worst, _NAMES[deciders], expected)
