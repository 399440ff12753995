"""A season: the first so many months of a forecast, taken together."""

from collections.abc import Sequence

import numpy as np
import numpy.typing as npt

from hydromon.stats.classes import MIN_YEARS, Normal, normal_of
from hydromon.stats.series import Floats
from hydromon.variables import Variable

SEASON_LENGTHS = (3, 6, 12)
ALL_YEARS = (1, 9999)
_CUBIC_HECTOMETRES_A_DAY = 86_400 / 1e6
# From 1970, for the 400 years after which the calendar repeats.
_MONTH_LENGTHS = np.diff(np.arange(4801).astype("M8[M]").astype("M8[D]")).astype(np.int64)


def season_value(values: Floats, first: npt.ArrayLike, variable: Variable) -> Floats:
    """The total of a variable that is summed, and of any other the mean over the season's days.

    `values` has a row a season and a column a month; `first` is the ordinal of the first month,
    for all rows or for each. A season with a gap is NaN.
    """
    if variable.aggregation == "sum":
        return np.asarray(values.sum(axis=1))
    days = _days(first, values.shape[1])
    return np.asarray((values * days).sum(axis=1) / days.sum(axis=-1))


def past_seasons(
    values: Floats,
    start: int,
    first: int,
    months: int,
    variable: Variable,
    years: Sequence[int] = ALL_YEARS,
) -> Floats:
    """The same season as that from `first`, in each earlier year of a record that has it whole.

    It must begin between the first and the last of `years`.
    """
    offsets = np.arange((first - start) % 12, min(len(values), first - start) - months + 1, 12)
    begun = 1970 + (start + offsets) // 12
    offsets = offsets[(years[0] <= begun) & (begun <= years[1])]
    seasons = season_value(values[offsets[:, None] + np.arange(months)], start + offsets, variable)
    return seasons[~np.isnan(seasons)]


def season_normal(
    values: Floats, start: int, first: int, months: int, variable: Variable, years: Sequence[int]
) -> Normal | None:
    """Of those years or, if it has too few of them, of the whole record; as a month's is."""
    for span in (years, ALL_YEARS):
        if len(past := past_seasons(values, start, first, months, variable, span)) >= MIN_YEARS:
            return normal_of(past)
    return None


def volume_hm3(mean_flow: float, first: int, months: int) -> float:
    """Millions of cubic metres, from a season's mean flow in m³/s."""
    return mean_flow * int(_days(first, months).sum()) * _CUBIC_HECTOMETRES_A_DAY


def _days(first: npt.ArrayLike, months: int) -> npt.NDArray[np.int64]:
    ordinals = np.asarray(first)[..., None] + np.arange(months)
    return np.asarray(_MONTH_LENGTHS.take(ordinals, mode="wrap"))
