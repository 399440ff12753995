"""Checking and filling one series: the history that models, bulletins and exports all see."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hydromon import quality
from hydromon.errors import TooShortError
from hydromon.months import as_index, as_period, month_of
from hydromon.pipeline.record.cut import Neighbourhood
from hydromon.pipeline.work import Check
from hydromon.store.assessments import Finding

RECORD_COLUMNS = ["value", "origin", "quality", "test", "lower", "upper"]
_RECENT_MONTHS = 12


@dataclass(frozen=True)
class History:
    observed: pd.Series
    """From the first usable value to the last. Bad values are gaps."""
    completed: pd.Series
    """The same, with fills."""
    findings: dict[date, Finding]
    check: Check | None = None

    @property
    def last_month(self) -> date | None:
        return month_of(self.observed.index[-1]) if len(self.observed) else None

    @property
    def sound(self) -> pd.Series:
        """`observed`, less the values in a doubt that nobody has lifted."""
        doubted = as_index(month for month, found in self.findings.items() if found.quality)
        return self.observed.mask(self.observed.index.isin(doubted))

    @property
    def open_flags(self) -> int:
        return sum(finding.quality is not None for finding in self.findings.values())


def model_history(around: Neighbourhood, longest_gap: int) -> History:
    """Only recent gaps are filled: they tell a model where the river stands."""
    return prepare_history(around, longest_gap, fill_last=_RECENT_MONTHS)


def prepare_history(
    around: Neighbourhood, longest_gap: int, fill_last: int | None = None
) -> History:
    if around.values.empty:
        return History(around.values, around.values, {})
    check = _check(around)
    findings = _with_marks(check.flags, around)
    usable = around.values.copy()
    bad = [as_period(month) for month, flag in findings.items() if flag.quality == "bad"]
    usable[usable.index.isin(bad)] = np.nan
    if usable.isna().all():
        return History(usable.iloc[:0], usable.iloc[:0], findings, check)
    usable = usable.loc[usable.first_valid_index() : usable.last_valid_index()]
    fills = _fills(usable, around, longest_gap, fill_last or len(usable))
    for month, *estimate in fills.itertuples(name=None):
        flag = findings.get(month_of(month), Finding())
        findings[month_of(month)] = Finding(flag.quality, flag.test, *estimate)
    return History(usable, usable.fillna(fills["value"]) if len(fills) else usable, findings, check)


def as_record(around: Neighbourhood, history: History) -> pd.DataFrame:
    """A row for each month that has a value, as `store.record` gives it for the whole record."""
    rows: dict[date, tuple[object, ...]] = {
        month_of(month): (value, "observed", "good", "", np.nan, np.nan)
        for month, value in zip(around.values.index, around.values.tolist(), strict=True)
        if not np.isnan(value)
    }
    for month, mark in around.marks.items():
        rows[month] = (mark.value, "observed", mark.quality, mark.test, np.nan, np.nan)
    for month, found in history.findings.items():
        if month not in rows:
            rows[month] = (found.fill, "filled", "good", found.method, found.lower, found.upper)
        elif found.quality:
            rows[month] = (rows[month][0], "observed", found.quality, found.test, np.nan, np.nan)
    months = sorted(rows)
    return pd.DataFrame(
        [rows[month] for month in months],
        as_index(months),
        RECORD_COLUMNS,
    )


def _check(around: Neighbourhood) -> Check:
    if around.last_check and around.last_check.basis == around.basis:
        return around.last_check
    variable = around.series.variable
    checked = quality.check(around.values, variable=variable, neighbours=around.neighbours)
    flagged = checked.loc[checked["quality"] != "good", ["quality", "test"]]
    flags = {month_of(month): Finding(*flag) for month, *flag in flagged.itertuples(name=None)}
    return Check(around.basis, flags)


def _with_marks(found: dict[date, Finding], around: Neighbourhood) -> dict[date, Finding]:
    """An operator's ruling outlives any check; a doubt about the source yields only to bad."""
    flags = dict(found)
    for month, mark in around.marks.items():
        if mark.quality != "suspect":
            flags.pop(month, None)
        elif flags.get(month, Finding()).quality != "bad":
            flags[month] = Finding(mark.quality, mark.test)
    return flags


def _fills(usable: pd.Series, around: Neighbourhood, longest_gap: int, last: int) -> pd.DataFrame:
    """Fills for the gaps that are short enough, if the record is long enough to give any."""
    missing = usable.isna().to_numpy()
    gap = np.cumsum(~missing)
    fillable = missing & (np.bincount(gap, weights=missing)[gap] <= longest_gap)
    fillable[:-last] = False
    if not fillable.any():
        return pd.DataFrame()
    try:
        filled = quality.fill(usable, variable=around.series.variable, neighbours=around.neighbours)
    except TooShortError:
        return pd.DataFrame()
    return filled.loc[fillable, ["value", "lower", "upper", "method"]]
