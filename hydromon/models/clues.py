"""The days and predictors as arrays, cut at the cut-off."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from hydromon.models.base import Record
from hydromon.models.known import RAIN, Known, months_and_days
from hydromon.models.last_days import DayRun, believed, first_days
from hydromon.stats.series import as_daily, as_monthly, is_daily
from hydromon.variables import VARIABLES


@dataclass(frozen=True, eq=False)
class Clues:
    days: DayRun | None = None
    """Only of a variable whose month is the mean of its days."""
    rain: DayRun | None = None
    indices: Mapping[str, pd.Series] = field(default_factory=dict)
    """Each ends in a value."""

    @classmethod
    def of(cls, known: Known, record: Record, first: int, names: Collection[str]) -> Self:
        """`first` is the first month to be forecast, and `names` are the predictors wanted."""
        days = days_of(known, first)
        cut_off = max(int(first_days(first, 1)[0]), days.end if days else -(10**6))
        is_mean = VARIABLES[record.variable].aggregation == "mean"
        given = {name: known.predictors[name] for name in sorted(names) if name in known.predictors}
        rain = _rain(given.pop(RAIN), first).until(cut_off) if RAIN in given else None
        indices = {name: _before(as_monthly(each, name), first) for name, each in given.items()}
        return cls(
            believed(days, rain, signed=record.signed)
            if days and days.known_end is not None and is_mean
            else None,
            rain,
            {name: each for name, each in indices.items() if len(each)},
        )


def days_of(known: Known, first: int) -> DayRun | None:
    if known.days is None or known.days.empty:
        return None
    days = DayRun.of(known.days).until(int(first_days(first + 1, 1)[0]) - 1)
    return days if len(days.values) else None


def without_false_days(record: Record, given: DayRun | None, kept: DayRun | None) -> Record:
    """A day that is not believed must not stay in the last month's mean."""
    if not (given and kept):
        return record
    before, after = (each.between(*first_days(record.end - 1, 2)) for each in (given, kept))
    if np.isnan(after).sum() == np.isnan(before).sum() or np.isnan(after).mean() > 0.5:
        return record
    return replace(record, values=np.append(record.values[:-1], np.nanmean(after)))


def _rain(series: pd.Series, first: int) -> DayRun:
    """A month that has only its total has it spread evenly."""
    days = None
    if is_daily(series):
        months, daily = months_and_days(as_daily(series, RAIN), VARIABLES["rain"])
        days = DayRun.of(daily)
    else:
        months = as_monthly(series, RAIN)
    months = _before(months.where(months >= 0), first)
    if months.empty:
        return days or DayRun(np.empty(0), 0)
    firsts = first_days(pd.PeriodIndex(months.index)[0].ordinal, len(months) + 1)
    even = DayRun(np.repeat(months.to_numpy() / np.diff(firsts), np.diff(firsts)), int(firsts[0]))
    if days is None:
        return even
    span = min(days.start, even.start), max(days.end, even.end)
    measured = days.between(*span)
    return DayRun(np.where(np.isnan(measured), even.between(*span), measured), span[0])


def _before(months: pd.Series, first: int) -> pd.Series:
    """Up to the last value before that month."""
    values = months.to_numpy()
    values = np.where(np.isfinite(values), values, np.nan)
    count = first - pd.PeriodIndex(months.index)[0].ordinal if len(months) else 0
    known = np.flatnonzero(~np.isnan(values[: max(count, 0)]))
    end = known[-1] + 1 if len(known) else 0
    return pd.Series(values[:end], months.index[:end])
