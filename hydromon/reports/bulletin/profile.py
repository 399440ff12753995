"""Everything that the bulletin says about one series, worked out once and in no language."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from hydromon.months import month_of, months_between
from hydromon.reports.bulletin.condition import Condition, last_condition, observed_values
from hydromon.reports.bulletin.inputs import Entry
from hydromon.reports.bulletin.outlook import (
    Limit,
    MonthAhead,
    SeasonAhead,
    limits_of,
    outlooks_of,
    seasons_ahead,
)
from hydromon.reports.translation import decimals_for
from hydromon.station import Station
from hydromon.stats.classes import Lean, Normals, monthly_normals
from hydromon.variables import Variable, variable_named

MONTHS_KEPT = 36
"""More than any chart or table shows of a record."""


@dataclass(frozen=True)
class PastMonth:
    month: pd.Period
    value: float
    state: str
    """filled, or an observation's quality: good, suspect or bad."""
    class_name: str | None
    lower: float
    upper: float
    """A fill's 90% range."""

    @property
    def counts(self) -> bool:
        return self.state == "good"


@dataclass(frozen=True, eq=False)
class Profile:
    entry: Entry
    anchor: str
    month: pd.Period
    """The bulletin's."""
    variable: Variable
    decimals: int
    normals: Normals
    status: Condition | None
    """Of its last good month."""
    last_report: PastMonth | None
    """Its last observation, of whatever quality."""
    past: Mapping[pd.Period, PastMonth]
    limits: tuple[Limit, ...]
    outlooks: tuple[MonthAhead, ...]
    seasons: tuple[SeasonAhead, ...]

    @property
    def station(self) -> Station:
        return self.entry.station

    @cached_property
    def months_late(self) -> int | None:
        """None if nothing was ever observed."""
        return months_between(self.last_report.month, self.month) if self.last_report else None

    @property
    def current(self) -> Condition | None:
        """The status, if it is of the bulletin's month."""
        return self.status if self.status and self.status.month == self.month else None

    @property
    def doubt(self) -> str | None:
        """Suspect or bad, if that is what the bulletin's month has in place of a status."""
        is_doubted = self.last_report and self.months_late == 0 and not self.current
        return self.last_report.state if self.last_report and is_doubted else None

    @property
    def last_day_seen(self) -> date | None:
        """None unless its forecasts saw part of their first month."""
        if not (self.entry.days_seen and self.outlooks):
            return None
        return month_of(self.outlooks[0].month).replace(day=self.entry.days_seen)

    @property
    def silent(self) -> bool:
        missing = self.entry.no_forecast
        return missing is not None and missing.reason == "silent" and self.months_late != 0

    @cached_property
    def ahead(self) -> tuple[MonthAhead, ...]:
        """A late station's forecast starts in the past: these are the months still to come."""
        return tuple(outlook for outlook in self.outlooks if outlook.month > self.month)

    @property
    def next_season(self) -> SeasonAhead | None:
        """The three months after the bulletin's. A late station's seasons start before them."""
        return self.seasons[0] if self.seasons and self.seasons[0].first > self.month else None

    @cached_property
    def lean(self) -> Lean | None:
        return self.next_season.lean if self.next_season else None

    @property
    def mean_flow(self) -> float:
        """The river's size; zero for other variables, and without normals."""
        means = [normal.mean for normal in self.normals.by_month.values()]
        return float(np.mean(means)) if means and self.variable.name == "flow" else 0.0

    @property
    def has_remarks(self) -> bool:
        """Whether the section on data quality has anything to say about it."""
        in_order = self.current and self.outlooks and not self.entry.fallback
        marked = any(map(self.count_recent, ("filled", "suspect", "bad")))
        return not in_order or marked or self.entry.open_flags > 0

    def count_recent(self, state: str) -> int:
        """How many of the bulletin's last twelve months are in a state."""
        first = self.month - 11
        return sum(past.state == state and past.month >= first for past in self.past.values())


def profile_of(entry: Entry, anchor: str, month: pd.Period, reference: tuple[int, int]) -> Profile:
    record = entry.record.sort_index()
    record = record[(pd.PeriodIndex(record.index, freq="M") <= month) & record["value"].notna()]
    observed = observed_values(record)
    variable = variable_named(entry.variable)
    normals = monthly_normals(observed, reference)
    limits = limits_of(entry, observed.to_numpy())
    past = _past_months(record.tail(MONTHS_KEPT), normals)
    usable = record["value"][record["quality"] != "bad"].astype(float)
    return Profile(
        entry=entry,
        anchor=anchor,
        month=month,
        variable=variable,
        decimals=_decimals(observed if len(observed) else usable),
        normals=normals,
        status=last_condition(observed, entry.variable, normals),
        last_report=next((one for one in reversed(past.values()) if one.state != "filled"), None),
        past=past,
        limits=limits,
        outlooks=outlooks_of(entry, normals, limits, _trace(observed, variable)),
        seasons=seasons_ahead(entry, observed, reference),
    )


def _decimals(observed: pd.Series) -> int:
    """One count for all of a series' figures, so that they line up and none looks too exact."""
    sizes = np.abs(observed.to_numpy())
    if not sizes.any():
        return 0
    return decimals_for(float(np.quantile(sizes[sizes > 0], 0.9)))


def _trace(observed: pd.Series, variable: Variable) -> float:
    """In a record that has zeros, half the least amount that it ever measured; otherwise zero."""
    values = observed.to_numpy()
    if variable.signed or values.all() or not values.any():
        return 0.0
    return float(values[values > 0].min()) / 2


def _past_months(record: pd.DataFrame, normals: Normals) -> dict[pd.Period, PastMonth]:
    columns = (
        record[name].to_numpy(float, na_value=np.nan) for name in ("value", "lower", "upper")
    )
    numbers = np.column_stack(list(columns)).tolist()
    months = {}
    for month, origin, quality, (value, lower, upper) in zip(
        record.index, record["origin"], record["quality"], numbers, strict=True
    ):
        state = "filled" if origin == "filled" else quality
        normal = normals.by_month.get(month.month) if state == "good" else None
        class_name = normal.classify(value) if normal else None
        months[month] = PastMonth(month, value, state, class_name, lower, upper)
    return months
