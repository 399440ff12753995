"""A monthly series as trend, season and rest: the classical way, and by STL."""

from dataclasses import dataclass

import numpy as np

from hydromon.stats.anomalies import by_year, calendar_months
from hydromon.stats.series import Floats

# Twelve months averaged, then two of those averages, so that the result sits on a month.
_CENTRED_YEAR = np.convolve(np.full(12, 1 / 12), [0.5, 0.5])
_STL_YEARS = 35


@dataclass(frozen=True)
class Decomposition:
    trend: Floats
    seasonal: Floats
    rest: Floats


def centred_average(values: Floats) -> Floats:
    """The moving average over a year; NaN for the first and last six months."""
    return np.pad(np.convolve(values, _CENTRED_YEAR, "valid"), 6, constant_values=np.nan)


def seasonal_indices(values: Floats, start: int, *, multiplicative: bool) -> Floats:
    """What each calendar month, from January, adds to the moving average or multiplies it by.

    Needs 24 gapless months. Ratios are averaged without the highest and the lowest.
    """
    average = centred_average(values)
    if not multiplicative:
        offsets: Floats = np.nanmean(by_year(values - average, start), axis=0)
        return offsets - float(offsets.mean())
    factors = np.array([_medial_mean(month) for month in by_year(values / average, start).T])
    return np.asarray(factors / factors.mean())


def _medial_mean(values: Floats) -> float:
    ordered = np.sort(values[~np.isnan(values)])
    return float((ordered[1:-1] if len(ordered) > 2 else ordered).mean())


def classical(values: Floats, start: int, *, multiplicative: bool) -> Decomposition:
    """Parts that add up, or multiply, to a gapless series. The trend is the moving average."""
    trend = centred_average(values)
    indices = seasonal_indices(values, start, multiplicative=multiplicative)
    seasonal = indices[calendar_months(start, len(values))]
    rest = values / (trend * seasonal) if multiplicative else values - trend - seasonal
    return Decomposition(trend, seasonal, rest)


def stl(values: Floats) -> Decomposition:
    """Parts that add up to a gapless series, with a season that changes only over decades."""
    from statsmodels.tsa.seasonal import STL

    smoother = STL(values, period=12, seasonal=_STL_YEARS, seasonal_deg=0)
    parts = smoother.fit(inner_iter=2, outer_iter=0)
    return Decomposition(parts.trend, parts.seasonal, parts.resid)
