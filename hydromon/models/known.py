"""All that a model may see of one series: its months, its days and its predictors."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.months import index_of_ordinals
from hydromon.readings import Completeness
from hydromon.stats.series import Floats, as_daily, as_monthly, is_daily
from hydromon.variables import Variable, variable_named

DAYS, RAIN = "days", "rain"
"""Of the predictors, `rain` is the catchment's. Any other is a monthly index."""

Predictors = Mapping[str, pd.Series]


@dataclass(frozen=True, eq=False)
class Known:
    """The first month to be forecast is the one after `months` ends."""

    months: pd.Series
    """Those that have ended, with NaN for gaps."""
    days: pd.Series | None = None
    """On an unbroken daily PeriodIndex, with NaN for days that are missing or in doubt.

    They end at the cut-off, which may lie in the first month to be forecast, but no later.
    """
    predictors: Predictors = field(default_factory=dict)
    """Rain is daily or monthly, and an index monthly. Nothing after the cut-off is read."""

    @property
    def offered(self) -> list[str]:
        """What there is besides the months. A fit's summary has the same, as `offered`."""
        has_days = self.days is not None and bool(self.days.notna().any())
        return [*[DAYS] * has_days, *sorted(self.predictors)]


def known_from(
    series: pd.Series | Known, predictors: Predictors | None, variable: str, name: str
) -> Known:
    """From a caller's series of months, of days, or of months and then days."""
    if isinstance(series, Known):
        return series
    if predictors is not None and not (
        isinstance(predictors, Mapping)
        and all(isinstance(key, str) and key != DAYS for key in predictors)
    ):
        raise InputError(
            Message("predictors must be a dict from names, other than 'days', to pandas Series")
        )
    given = {key: each for key, each in (predictors or {}).items() if not _is_absent(each)}
    if not is_daily(series):
        return Known(as_monthly(series, name), None, given)
    return Known(*months_and_days(as_daily(series, name), variable_named(variable)), given)


def months_and_days(days: pd.Series, variable: Variable) -> tuple[pd.Series, pd.Series]:
    """The months that the days finish, and the days themselves.

    Months in a row that have one value each are monthly figures, and that value is no day.
    """
    values = days.to_numpy(copy=True)
    values[np.isinf(values) | (values < variable.lower)] = np.nan
    first = pd.PeriodIndex(days.index)[0].ordinal
    dates = np.arange(first, first + len(values) + 1).astype("datetime64[D]")
    ordinals = dates.astype("datetime64[M]").astype(np.int64)
    month, span = ordinals[:-1] - ordinals[0], np.arange(ordinals[0], ordinals[-2] + 2)
    lengths = np.diff(span.astype("datetime64[M]").astype("datetime64[D]")).astype(int)
    counts = np.bincount(month, ~np.isnan(values))
    totals = np.bincount(month, np.nan_to_num(values))
    lone = np.pad(counts == 1, 1)
    is_figure = lone[1:-1] & (lone[:-2] | lone[2:])
    monthly = np.where(is_figure, totals, _from_days(totals, counts, lengths, variable))
    values[is_figure[month]] = np.nan
    is_ended = ordinals[-1] > ordinals[-2] or is_figure[-1]
    kept = len(monthly) - (not is_ended)
    months = pd.Series(monthly[:kept], index_of_ordinals(span[:kept]))
    return months, pd.Series(values, days.index)


def _from_days(
    totals: np.ndarray, counts: np.ndarray, lengths: np.ndarray, variable: Variable
) -> Floats:
    rules = Completeness()
    share = {"sum": rules.sum_share, "mean": rules.mean_share, "samples": 0}[variable.aggregation]
    figures = totals if variable.aggregation == "sum" else totals / np.maximum(counts, 1)
    return np.where((counts > 0) & (counts >= share * lengths), figures, np.nan)


def _is_absent(predictor: object) -> bool:
    return predictor is None or (isinstance(predictor, pd.Series) and not predictor.count())
