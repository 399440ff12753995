"""Checking and filling one series: the history that models, bulletins and exports all see."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hydromon import quality
from hydromon.errors import TooShortError
from hydromon.months import add_months, as_index, as_period, month_of, months_between
from hydromon.pipeline.record.cut import Neighbourhood
from hydromon.pipeline.work import Check
from hydromon.quality.checking import OUTLIER_TESTS, examine
from hydromon.store.assessments import Finding

RECORD_COLUMNS = ["value", "origin", "quality", "test", "lower", "upper"]
_RECENT_MONTHS = 12


@dataclass(frozen=True)
class History:
    observed: pd.Series
    """From the first usable value to the last. Bad values are gaps."""
    tempered: pd.Series
    """The same, with a plausible value in place of each suspect one that is not."""
    completed: pd.Series
    """That, with fills."""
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
    def disbelieved(self) -> list[date]:
        """The months that are bad, or were tempered. Their days are no better."""
        bad = [month for month, found in self.findings.items() if found.quality == "bad"]
        moved = self.observed.index[(self.tempered - self.observed).abs() > 0]
        return [*bad, *map(month_of, moved)]

    @property
    def open_flags(self) -> int:
        return sum(finding.quality is not None for finding in self.findings.values())


def model_history(around: Neighbourhood, longest_gap: int, *, temper: bool = True) -> History:
    """Only recent gaps are filled: they tell a model where the river stands."""
    return prepare_history(around, longest_gap, fill_last=_RECENT_MONTHS, temper=temper)


def prepare_history(
    around: Neighbourhood, longest_gap: int, fill_last: int | None = None, *, temper: bool = True
) -> History:
    """Release 1.0 did not `temper`, and its forecasts must still recompute."""
    if around.values.empty:
        return History(around.values, around.values, around.values, {})
    check = _check(around)
    findings = _with_marks(check.flags, around)
    usable = around.values.copy()
    bad = [as_period(month) for month, flag in findings.items() if flag.quality == "bad"]
    usable[usable.index.isin(bad)] = np.nan
    if usable.isna().all():
        return History(usable.iloc[:0], usable.iloc[:0], usable.iloc[:0], findings, check)
    usable = usable.loc[usable.first_valid_index() : usable.last_valid_index()]
    tempered = usable.copy()
    for month, value in check.plausible.items() if temper else ():
        if findings.get(month, Finding()).quality == "suspect":
            tempered.iloc[months_between(usable.index[0], month)] = value
    fills = _fills(tempered, around, longest_gap, fill_last or len(usable))
    for month, *estimate in fills.itertuples(name=None):
        flag = findings.get(month_of(month), Finding())
        findings[month_of(month)] = Finding(flag.quality, flag.test, *estimate)
    completed = tempered.fillna(fills["value"]) if len(fills) else tempered
    return History(usable, tempered, completed, findings, check)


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
    checked = examine(around.values, around.series.variable, around.neighbours)
    flagged = checked.loc[checked["quality"] != "good", ["quality", "test"]]
    flags: dict[date, Finding] = {}
    for period, grade, test in flagged.itertuples(name=None):
        month = month_of(period)
        # Days that run on from a month in doubt may only be running on in its wrong unit.
        follows_doubt = add_months(month, -1) in flags or _is_doubted(around, add_months(month, -1))
        if follows_doubt or test not in OUTLIER_TESTS or period.ordinal not in around.borne_out:
            flags[month] = Finding(grade, test)
    held = checked["plausible"][(checked["plausible"] - around.values).abs() > 0]
    plausible = {
        month: value
        for month, value in zip(map(month_of, held.index), held.tolist(), strict=True)
        if month in flags or month in around.marks
    }
    return Check(around.basis, flags, plausible)


def _is_doubted(around: Neighbourhood, month: date) -> bool:
    return month in around.marks and around.marks[month].quality != "good"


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
