"""How one observed month stands against its station's record."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydromon.months import ordinals_of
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
    origin, quality = (np.asarray(record[name]) for name in ("origin", "quality"))
    values = record["value"].to_numpy(float, na_value=np.nan)
    counts = (origin == "observed") & (quality == "good") & ~np.isnan(values)
    return pd.Series(values[counts], record.index[counts], name="value").sort_index()


def last_condition(observed: pd.Series, variable: str, normals: Normals) -> Condition | None:
    if observed.empty:
        return None
    month, value = observed.index[-1], float(observed.iloc[-1])
    normal = normals.by_month.get(month.month)
    if normal is None:
        return Condition(month, value, None, None, None)
    has_ratio = normal.mean > 0 and not variable_named(variable).signed
    same_month = observed.to_numpy()[ordinals_of(observed.index) % 12 == month.month - 1]
    percent = 100 * value / normal.mean if has_ratio else None
    return Condition(month, value, normal.classify(value), percent, rank_of(value, same_month))
