"""How one observed month stands against its station's record."""

from dataclasses import dataclass

import pandas as pd

from hydromon.stats.classes import REFERENCE_YEARS, Normals, Rank, monthly_normals, rank_of
from hydromon.variables import variable_named


@dataclass(frozen=True)
class Condition:
    month: pd.Period
    value: float
    class_name: str | None
    """One of CLASSES; None if the record is too short to rank."""
    percent_of_normal: float | None
    """100 is the month's mean. None if not ranked, for stage, and where the mean is zero."""
    rank: Rank | None
    """Among the same calendar month of the whole record."""


def latest_condition(
    record: pd.DataFrame, variable: str, reference: tuple[int, int] = REFERENCE_YEARS
) -> Condition | None:
    """The condition in a record's latest good month; None if it has none.

    Only the record's value, origin and quality columns are read.
    """
    observed = observed_values(record)
    return last_condition(observed, variable, monthly_normals(observed, reference))


def observed_values(record: pd.DataFrame) -> pd.Series:
    """The values that count for classes, ranks and normals, in order. A suspect one does not."""
    counts = (record["origin"] == "observed") & (record["quality"] == "good")
    return record["value"][counts].astype(float).dropna().sort_index()


def last_condition(observed: pd.Series, variable: str, normals: Normals) -> Condition | None:
    if observed.empty:
        return None
    month, value = observed.index[-1], float(observed.iloc[-1])
    normal = normals.by_month.get(month.month)
    if normal is None:
        return Condition(month, value, None, None, None)
    has_ratio = normal.mean > 0 and not variable_named(variable).signed
    same_month = observed.to_numpy()[pd.PeriodIndex(observed.index).month == month.month]
    percent = 100 * value / normal.mean if has_ratio else None
    return Condition(month, value, normal.classify(value), percent, rank_of(value, same_month))
