"""Run every test over a series. Adding one is a function and a row in `_TIERS`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.quality import copies, outliers, repeats, shifts
from hydromon.quality.case import Case
from hydromon.quality.daily import screen_whole_record
from hydromon.quality.panel import Panel, read_panel
from hydromon.quality.plausible import plausible_values
from hydromon.quality.verdicts import BAD, GOOD, QUALITIES, Verdicts
from hydromon.stats.series import Floats, as_daily, as_monthly, day_index, is_daily
from hydromon.variables import Variable, variable_named


@dataclass(frozen=True)
class Test:
    name: str
    judge: Callable[[Case], Verdicts]
    description: str


@dataclass(frozen=True)
class Tier:
    """Tests that run once a record has so many values, less those that earlier tiers found bad."""

    least_months: int
    tests: tuple[Test, ...]


@dataclass(frozen=True)
class Examined:
    verdicts: Verdicts
    tests: npt.NDArray[np.object_]
    plausible: Floats
    """The value that each month would have were it in doubt."""


_POSSIBLE = (
    Test("sentinel", repeats.sentinel, "A code for a missing value, such as -999 or 9999"),
    Test("bounds", repeats.bounds, "Outside what the variable can be anywhere"),
)
_MEASURED = (
    Test("copied", copies.copied, "A stretch of months identical to another station's"),
    Test("flat-run", repeats.flat_run, "The same value month after month"),
    Test("filler", repeats.filler, "One value repeated through the record in place of gaps"),
)
_OUTLYING = (
    Test("decimal-slip", outliers.decimal_slip, "Far likelier with the decimal mark moved"),
    Test("neighbours", outliers.neighbours, "Far from what the neighbouring stations suggest"),
    Test("spike", outliers.spike, "Far from the months before and after it"),
    Test("seasonal-outlier", outliers.seasonal_outlier, "Far from that month in other years"),
)
_LIKELY = (
    Test("level-shift", shifts.level_shift, "The first year after a lasting step in level"),
    *_OUTLYING,
)
_TIERS = (Tier(1, _POSSIBLE), Tier(3, _MEASURED), Tier(12, _LIKELY))

CHECKS_VERSION = 3
"""Raised when the checks, the fills or the summary change, so that stored ones are made again."""
TESTS = {test.name: test.description for tier in _TIERS for test in tier.tests}
OUTLIER_TESTS = {test.name for test in _OUTLYING}
"""They doubt a month for its size alone, so its days can answer them."""


def check(
    series: pd.Series, *, variable: str = "flow", neighbours: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Give each month or day a `quality` (good, suspect or bad) and the `test` that decided it.

    The first test to give a month its worst verdict decides. Gaps are good. `neighbours` has a
    column for each other station, over any span; only the months of `series` are read.
    A daily series keeps its own index, and is judged without neighbours.
    """
    if is_daily(series):
        return _check_days(series, variable_named(variable))
    monthly = as_monthly(series)
    found = examine(read_panel(monthly, variable_named(variable), neighbours))
    qualities = np.array(QUALITIES, dtype=object)[found.verdicts]
    return pd.DataFrame({"quality": qualities, "test": found.tests}, index=monthly.index)


def examine(panel: Panel) -> Examined:
    """`check`, of months that are already on their grid."""
    worst = np.full(len(panel.values), GOOD)
    deciders = np.full(len(panel.values), "", dtype=object)
    for tier in _TIERS:
        case = Case(panel.without(worst == BAD).values, panel.variable, panel.neighbours)
        if case.known.sum() < tier.least_months:
            return Examined(worst, deciders, panel.values)
        for test in tier.tests:
            verdicts = test.judge(case)
            deciders[verdicts > worst] = test.name
            worst = np.maximum(worst, verdicts)
    return Examined(worst, deciders, plausible_values(case))


def _check_days(series: pd.Series, variable: Variable) -> pd.DataFrame:
    daily = as_daily(series)
    screened = screen_whole_record(daily.to_numpy(), variable)
    rows = daily.index.get_indexer(day_index(series.index, "series"))
    qualities = np.array(QUALITIES, dtype=object)[screened.verdicts]
    columns = {"quality": qualities[rows], "test": screened.tests[rows]}
    return pd.DataFrame(columns, index=series.index)
