"""A series' indicators at the end of a month: low flows, drought, and the levels it reached."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from hydromon.levels import Level, furthest_reached
from hydromon.months import add_months, as_period
from hydromon.stats.drought import SCALES, grade_of, standardised
from hydromon.stats.low_flows import low_flows
from hydromon.stats.series import Floats, on_month_grid

INDEX_NAMES = {"rain": "spi", "flow": "ssi"}


class Daily(NamedTuple):
    """Days in a row, with NaN for those that are missing or in doubt."""

    first: date
    values: Floats

    def between(self, first: date, end: date) -> Floats:
        start, stop = (max((each - self.first).days, 0) for each in (first, end))
        return self.values[start:stop]


class DayCount(NamedTuple):
    """Each is None if that span has no day."""

    in_month: int | None
    in_year: int | None
    """The twelve months that end with it."""


@dataclass(frozen=True)
class Indicators:
    low_flows: dict[str, float] = field(default_factory=dict)
    days_below: dict[str, DayCount] = field(default_factory=dict)
    """Of each low flow."""
    indices: dict[int, float] = field(default_factory=dict)
    """The standardised index, by its scale in months."""
    days_at: dict[Level, DayCount] = field(default_factory=dict)
    """At each level, or beyond it."""
    reached: tuple[Level, ...] = ()
    """The furthest on either side, by the month's days or, if it has none, by its mean."""

    @property
    def grades(self) -> dict[int, str | None]:
        return {scale: grade_of(index) for scale, index in self.indices.items()}


def indicators_of(
    monthly: pd.Series, days: Daily | None, variable: str, month: date, levels: Sequence[Level] = ()
) -> Indicators:
    """`monthly` holds the good observations. Nothing after `month` is read."""
    monthly, end = monthly[monthly.index <= as_period(month)], add_months(month, 1)
    days = days or Daily(month, np.empty(0))
    spans = [days.between(first, end) for first in (month, add_months(month, -11))]
    own, year = (each[~np.isnan(each)] for each in spans)

    def count(low: float, high: float) -> DayCount:
        found = (int(((e >= low) & (e <= high)).sum()) if len(e) else None for e in (own, year))
        return DayCount(*found)

    lows = {}
    if variable == "flow":
        lows = low_flows(days.between(days.first, end), np.datetime64(days.first))
    # A month's total of rain says nothing of a level, which is a day's.
    judged = (
        own
        if len(own) or variable == "rain"
        else monthly[monthly.index == as_period(month)].to_numpy()
    )
    extremes = (
        (furthest_reached(levels, each) for each in (judged.max(), judged.min()))
        if len(judged)
        else ()
    )
    return Indicators(
        lows,
        {name: count(-np.inf, np.nextafter(value, -np.inf)) for name, value in lows.items()},
        _last_indices(monthly, month) if variable in INDEX_NAMES else {},
        {
            e: count(e.value, np.inf) if e.side == "high" else count(-np.inf, e.value)
            for e in levels
        },
        tuple(dict.fromkeys(filter(None, extremes))),
    )


def _last_indices(monthly: pd.Series, month: date) -> dict[int, float]:
    if monthly.empty or monthly.index[-1] != as_period(month):
        return {}
    _, values = on_month_grid(monthly)
    found = {scale: float(standardised(values, scale, last_only=True)[-1]) for scale in SCALES}
    return {scale: index for scale, index in found.items() if not np.isnan(index)}
