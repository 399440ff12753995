"""The low flows that water permits rest on, from daily values with NaN for gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydromon.stats.classes import MIN_YEARS, exceeded
from hydromon.stats.series import Floats
from hydromon.stats.special import gammaincinv, ndtri

LOW_FLOW_NAMES = {"q90": "Q90", "q95": "Q95", "q7_10": "Q7,10"}
FEWEST_DAYS = 5 * 365
_WEEK, _RETURN_YEARS = 7, 10
_LEAST_SHARE = 0.9


def low_flows(days: Floats, first: np.datetime64) -> dict[str, float]:
    """Those of `q90`, `q95` and `q7_10` that the record is long enough for."""
    known = days[~np.isnan(days)]
    if len(known) < FEWEST_DAYS:
        return {}
    found = {"q90": exceeded(known, 90), "q95": exceeded(known, 95)}
    if len(lows := yearly_lows(days, first)) >= MIN_YEARS:
        found["q7_10"] = log_pearson_low(lows, 1 / _RETURN_YEARS)
    return found


def yearly_lows(days: Floats, first: np.datetime64) -> Floats:
    """The least seven-day mean of each year that has nine tenths of them.

    Years begin with the wettest calendar month, so that no dry season is cut in two.
    """
    months = (first + np.arange(len(days))).astype("datetime64[M]").astype(np.int64)
    known = ~np.isnan(days)
    totals, counts = (np.bincount(months[known] % 12, each, 12) for each in (days[known], None))
    years = ((months - np.argmax(totals / np.maximum(counts, 1))) // 12)[_WEEK - 1 :]
    weeks = sliding_window_view(days, _WEEK).mean(axis=1)
    starts = np.flatnonzero(np.diff(years, prepend=years[0] - 1))
    is_whole = np.add.reduceat(~np.isnan(weeks) * 1, starts) >= _LEAST_SHARE * 365
    return np.asarray(np.fmin.reduceat(weeks, starts)[is_whole])


def log_pearson_low(lows: Floats, probability: float) -> float:
    """The value that a year's low is under with that probability, by log-Pearson III moments.

    Dry years are a probability of zero, as in the EPA's DFLOW (Rossman, 1990).
    """
    logs, dry = np.log(lows[lows > 0]), float(np.mean(lows <= 0))
    if dry >= probability:
        return 0.0
    share, count, spread = (probability - dry) / (1 - dry), len(logs), logs.std(ddof=1)
    scores = (logs - logs.mean()) / max(spread, 1e-12)
    skew = count * np.sum(scores**3) / ((count - 1) * (count - 2))
    if abs(skew) < 1e-4:
        return float(np.exp(logs.mean() + spread * ndtri(share)))
    shape = 4 / skew**2
    factor = (gammaincinv(shape, share if skew > 0 else 1 - share) - shape) * skew / 2
    return float(np.exp(logs.mean() + spread * factor))
