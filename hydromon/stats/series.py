"""The series that the public functions take, and the quantiles of every forecast."""

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.months import index_of_ordinals, ordinals_of

Floats = npt.NDArray[np.float64]
Positions = npt.NDArray[np.intp]

PERCENTS = (2.5, *range(5, 100, 5), 97.5)
LEVELS: Floats = np.array(PERCENTS) / 100
QUANTILE_COLUMNS = [f"q{percent:g}" for percent in PERCENTS]
FORECAST_COLUMNS = ["mean", *QUANTILE_COLUMNS]


def month_index(index: pd.Index, name: str) -> pd.PeriodIndex:
    """Read an index as months, refusing one that has no dates or repeats a month."""
    if isinstance(index, pd.DatetimeIndex):
        months = index.tz_localize(None).to_period("M")
    elif isinstance(index, pd.PeriodIndex) and index.freqstr == "M":
        months = index
    else:
        raise InputError(
            Message("%(name)s needs a monthly PeriodIndex or a DatetimeIndex", name=name)
        )
    if months.hasnans:
        raise InputError(Message("%(name)s has a missing date in its index", name=name))
    if not months.is_unique:
        repeated = months[months.duplicated()][0]
        raise InputError(
            Message(
                "%(name)s has more than one value for %(repeated)s: give one a month",
                name=name,
                repeated=repeated,
            )
        )
    return months


def as_monthly(series: pd.Series, name: str = "series") -> pd.Series:
    """Return a float copy on an unbroken, ascending monthly grid, with NaN for gaps."""
    first, grid = monthly_values(series, name)
    index = index_of_ordinals(np.arange(first, first + len(grid)))
    return pd.Series(grid, index=index, name=series.name)


def monthly_values(series: pd.Series, name: str = "series") -> tuple[int, Floats]:
    """`as_monthly`, as the ordinal of its first month and an array."""
    if not isinstance(series, pd.Series):
        raise InputError(
            Message(
                "%(name)s must be a pandas Series, not %(type)s",
                name=name,
                type=type(series).__name__,
            )
        )
    if series.empty:
        raise InputError(Message("%(name)s is empty", name=name))
    ordinals = ordinals_of(month_index(series.index, name))
    first = int(ordinals.min())
    grid = np.full(ordinals.max() - first + 1, np.nan)
    grid[ordinals - first] = _numbers(series, name)
    return first, grid


def is_daily(series: object) -> bool:
    """Whether it has daily periods, or dates of which some share a month."""
    if not isinstance(series, pd.Series) or series.empty:
        return False
    if isinstance(series.index, pd.DatetimeIndex):
        return not series.index.dropna().tz_localize(None).to_period("M").is_unique
    return isinstance(series.index, pd.PeriodIndex) and series.index.freqstr == "D"


def day_index(index: pd.Index, name: str) -> pd.PeriodIndex:
    """Read an index as days by its own clock, refusing one that has no dates or repeats a day."""
    if isinstance(index, pd.DatetimeIndex):
        days = index.tz_localize(None).to_period("D")
    elif isinstance(index, pd.PeriodIndex) and index.freqstr == "D":
        days = index
    else:
        raise InputError(
            Message("%(name)s needs a daily PeriodIndex or a DatetimeIndex", name=name)
        )
    if days.hasnans:
        raise InputError(Message("%(name)s has a missing date in its index", name=name))
    if not days.is_unique:
        raise InputError(
            Message(
                "%(name)s has more than one value for %(repeated)s: give one a day or one a month",
                name=name,
                repeated=days[days.duplicated()][0],
            )
        )
    return days


def as_daily(series: pd.Series, name: str = "series") -> pd.Series:
    """Return a float copy of a series that `is_daily` on an unbroken grid, with NaN for gaps."""
    days = day_index(series.index, name)
    grid = pd.period_range(days.min(), days.max(), freq="D")
    return pd.Series(_numbers(series, name), index=days, name=series.name).reindex(grid)


def _numbers(series: pd.Series, name: str) -> Floats:
    try:
        return series.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(
            Message("%(name)s must hold numbers: %(error)s", name=name, error=error)
        ) from None


def on_month_grid(monthly: pd.Series) -> tuple[int, Floats]:
    """The ordinal of its first month, and a value or NaN for each from there to its last."""
    return (0, np.empty(0)) if monthly.empty else monthly_values(monthly)


def forecast_array(forecast: pd.DataFrame) -> Floats:
    """In FORECAST_COLUMNS. Selecting them by name is slow, and seldom needed."""
    is_in_order = forecast.columns.tolist() == FORECAST_COLUMNS
    return (forecast if is_in_order else forecast[FORECAST_COLUMNS]).to_numpy(float)
