"""Tests for a trend, a break and a unit root. All accept gaps as NaN."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import stats

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.stats.series import Floats
from hydromon.stats.significance import Significance, usable_sample

KPSS_P_RANGE = (0.01, 0.10)
"""The published table ends here, so a p-value at either end means "or beyond"."""


@dataclass(frozen=True)
class Trend(Significance):
    slope: float
    """Sen's slope, in the series' unit a year."""


@dataclass(frozen=True)
class Break(Significance):
    position: int
    """The index of the first value after the break."""


def seasonal_mann_kendall(years: Floats) -> Trend:
    """Test for a steady rise or fall. `years` has a row a year and a column a calendar month.

    The variance allows for the dependence between months (Hirsch and Slack, 1984): without that,
    a river's persistence passes for a trend. The statistic is the normal score z.
    """
    usable_sample(years.ravel(), 24)
    changes = years[None, :, :] - years[:, None, :]
    signs = np.nan_to_num(np.sign(changes))
    earlier, later = np.triu_indices(len(years), 1)
    by_pair = signs[earlier, later].sum(axis=1)
    by_year = signs.sum(axis=(0, 2))
    variance = (by_pair @ by_pair + by_year @ by_year) / 3
    if variance == 0:
        raise InputError(Message("the test needs years that differ"))
    z = by_pair.sum() / np.sqrt(variance)
    slope = np.nanmedian(changes[earlier, later] / (later - earlier)[:, None])
    return Trend(float(z), float(2 * stats.norm.sf(abs(z))), float(slope))


def pettitt(values: Floats) -> Break:
    """Test independent values, such as annual means, for one change of level (Pettitt, 1979)."""
    known = usable_sample(values, 10)
    n = len(known)
    imbalance = np.abs(np.cumsum(2 * stats.rankdata(known) - n - 1))[:-1]
    largest = float(imbalance.max())
    p_value = min(1.0, 2 * np.exp(-6 * largest**2 / (n**3 + n**2)))
    position = np.flatnonzero(np.isfinite(values))[imbalance.argmax() + 1]
    return Break(largest, float(p_value), int(position))


def adf(values: Floats) -> Significance:
    """Augmented Dickey-Fuller, with a constant and lags by AIC. Rejecting means stationary."""
    return _from_statsmodels("adfuller", values)


def kpss(values: Floats) -> Significance:
    """KPSS around a level. Rejecting means not stationary."""
    return _from_statsmodels("kpss", values)


def _from_statsmodels(test: str, values: Floats) -> Significance:
    from statsmodels.tsa import stattools

    known = usable_sample(values, 24)
    with warnings.catch_warnings():
        # It warns of a p-value beyond its table, and of its own changing return types.
        warnings.simplefilter("ignore")
        result = getattr(stattools, test)(known)
    return Significance(float(result[0]), float(result[1]))
