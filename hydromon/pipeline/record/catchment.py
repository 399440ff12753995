"""A catchment's rain from its gauges, by the normal-ratio method. Tables have a column a gauge."""

import numpy as np
import numpy.typing as npt

from hydromon.stats.series import Floats

_ROUNDS = 50


def gauge_levels(months: Floats) -> Floats:
    """Each gauge's usual month, as if it had the whole record.

    Its plain mean would be of its own years, which may have been wet ones. So each is set
    against the others in the months that they share.
    """
    known = ~np.isnan(months)
    totals = np.nansum(months, axis=0)
    levels = _ratio(totals, known.sum(axis=0))
    for _ in range(_ROUNDS):
        wetness = _ratio(np.nansum(months, axis=1), known @ levels)
        levels = _ratio(totals, wetness @ known)
    return levels


def areal_rain(rain: Floats, levels: Floats) -> Floats:
    """The mean of all the gauges, from those that have a value. NaN where none has."""
    known = ~np.isnan(rain)
    share = _ratio(known @ levels, np.full(len(rain), levels.sum()))
    total = _ratio(np.nansum(rain, axis=1), share)
    return np.where(share > 0, total / max(int(np.count_nonzero(levels)), 1), np.nan)


def held_to_months(days: Floats, months: Floats, lengths: npt.NDArray[np.int64]) -> Floats:
    """Days that add up to their months, wherever a month is known.

    So gauges and years that have only monthly totals count too. What a month's days lack is
    spread over its missing ones. Days past the last month stay as they are.
    """
    month = np.repeat(np.arange(len(months)), lengths)
    whole, rest = days[: len(month)], days[len(month) :]
    missing = np.isnan(whole)
    totals = np.asarray(np.bincount(month, np.nan_to_num(whole)), np.float64)
    gaps = np.bincount(month, missing)
    spread = np.maximum(months - totals, 0) / np.where(gaps > 0, gaps, lengths)
    complete = (gaps == 0) & ~np.isnan(months)
    scaled = np.where(totals[month] > 0, whole * _ratio(months, totals)[month], spread[month])
    return np.append(np.select([missing, complete[month]], [spread[month], scaled], whole), rest)


def _ratio(above: npt.ArrayLike, below: Floats) -> Floats:
    """Zero where there is nothing to divide by."""
    return np.asarray(np.divide(above, below, out=np.zeros(len(below)), where=below > 0))
