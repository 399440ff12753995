"""Checking and filling one series: the history that models, bulletins and exports all see."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from hydromon.errors import TooShortError
from hydromon.months import (
    add_months,
    from_ordinal,
    index_of_ordinals,
    month_of,
    ordinal,
    ordinals_of,
)
from hydromon.pipeline.record.cut import Neighbourhood, span_of
from hydromon.quality.checking import OUTLIER_TESTS, examine
from hydromon.quality.filling import fill_panel
from hydromon.quality.panel import panel_of
from hydromon.quality.verdicts import QUALITIES
from hydromon.stats.series import Floats
from hydromon.store.assessments import Check, Finding
from hydromon.variables import VARIABLES

RECORD_COLUMNS = ["value", "origin", "quality", "test", "lower", "upper"]
_PLAIN_MONTH = (np.nan, "observed", "good", "", np.nan, np.nan)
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
        doubted = [ordinal(month) for month, found in self.findings.items() if found.quality]
        is_doubted = np.isin(ordinals_of(self.observed.index), doubted)
        return pd.Series(
            np.where(is_doubted, np.nan, self.observed.to_numpy()), self.observed.index
        )

    @property
    def disbelieved(self) -> list[date]:
        """The months that are bad, or were tempered. Their days are no better."""
        bad = [month for month, found in self.findings.items() if found.quality == "bad"]
        is_moved = np.abs(self.tempered.to_numpy() - self.observed.to_numpy()) > 0
        return [*bad, *map(from_ordinal, ordinals_of(self.observed.index)[is_moved].tolist())]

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
    check = _check(around) if len(around.values) else None
    findings = _with_marks(check.flags, around) if check else {}
    usable = around.values.copy()
    for month, flag in findings.items():
        if flag.quality == "bad":
            usable[ordinal(month) - around.start] = np.nan
    span = span_of(~np.isnan(usable))
    start, usable = around.start + span.start, usable[span]
    tempered = usable.copy()
    for month, value in check.plausible.items() if check and temper else ():
        if findings.get(month, Finding()).quality == "suspect":
            tempered[ordinal(month) - start] = value
    completed = tempered.copy()
    for at, *estimate in _fills(tempered, around, span, longest_gap, fill_last or len(usable)):
        flag = findings.get(from_ordinal(start + at), Finding())
        findings[from_ordinal(start + at)] = Finding(flag.quality, flag.test, *estimate)
        completed[at] = estimate[0]
    index = index_of_ordinals(np.arange(start, start + len(usable)))
    observed, held, filled = (pd.Series(each, index) for each in (usable, tempered, completed))
    return History(observed, held, filled, findings, check)


def as_record(around: Neighbourhood, history: History) -> pd.DataFrame:
    """A row for each month that has a value, as `store.record` gives it for the whole record."""
    special: dict[int, tuple[object, ...]] = {
        ordinal(month): (mark.value, "observed", mark.quality, mark.test, np.nan, np.nan)
        for month, mark in around.marks.items()
    }
    for month, found in history.findings.items():
        at = ordinal(month)
        value = special[at][0] if at in special else around.values[at - around.start]
        if at not in special and np.isnan(around.values[at - around.start]):
            special[at] = (found.fill, "filled", "good", found.method, found.lower, found.upper)
        elif found.quality:
            special[at] = (value, "observed", found.quality, found.test, np.nan, np.nan)
    known = np.flatnonzero(~np.isnan(around.values))
    months = np.union1d(around.start + known, np.array(list(special), int))
    # Repeated, since `np.full` would make each month its own copy of a text.
    columns = [
        np.array([each], object if isinstance(each, str) else float).repeat(len(months))
        for each in _PLAIN_MONTH
    ]
    columns[0][months.searchsorted(around.start + known)] = around.values[known]
    rows = months.searchsorted(list(special))
    for column, cells in zip(columns, zip(*special.values(), strict=True), strict=False):
        column[rows] = cells
    index = index_of_ordinals(months)
    # As they are: pandas would make the texts a type of its own, which is slow to compare.
    named = zip(RECORD_COLUMNS, columns, strict=True)
    return pd.DataFrame({name: pd.Series(each, index, each.dtype) for name, each in named})


def _check(around: Neighbourhood) -> Check:
    digest = around.digest
    if around.last_check and around.last_check.digest == digest:
        return around.last_check
    found = examine(panel_of(around.values, VARIABLES[around.series.variable], around.others))
    flags: dict[date, Finding] = {}
    for at in np.flatnonzero(found.verdicts).tolist():
        month, test = from_ordinal(around.start + at), found.tests[at]
        # Days that run on from a month in doubt may only be running on in its wrong unit.
        follows_doubt = add_months(month, -1) in flags or _is_doubted(around, add_months(month, -1))
        if follows_doubt or test not in OUTLIER_TESTS or around.start + at not in around.borne_out:
            flags[month] = Finding(QUALITIES[found.verdicts[at]], test)
    plausible = {
        month: float(found.plausible[at])
        for at in np.flatnonzero(np.abs(found.plausible - around.values) > 0).tolist()
        if (month := from_ordinal(around.start + at)) in flags or month in around.marks
    }
    return Check(digest, flags, plausible)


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


def _fills(
    usable: Floats, around: Neighbourhood, span: slice, longest_gap: int, last: int
) -> list[tuple[Any, ...]]:
    """The place, value, limits and method of each fill, if the record is long enough to give any.

    Only short gaps among the `last` months are filled.
    """
    missing = np.isnan(usable)
    if not missing[-last:].any():
        return []
    gap = np.cumsum(~missing)
    fillable = missing & (np.bincount(gap, weights=missing)[gap] <= longest_gap)
    fillable[:-last] = False
    if not fillable.any():
        return []
    try:
        panel = panel_of(usable, VARIABLES[around.series.variable], around.others[span])
        table, methods = fill_panel(panel)
    except TooShortError:
        return []
    places = np.flatnonzero(fillable)
    return list(zip(places.tolist(), *table[:, places].tolist(), methods[places], strict=True))
