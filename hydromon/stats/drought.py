"""The standardised index of rain (SPI; McKee and others, 1993) or of flow (SSI), and its grades."""

from statistics import NormalDist

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydromon.stats.series import Floats
from hydromon.stats.special import digamma, gammainc, ndtri, polygamma

SCALES = (3, 6, 12)
"""In months."""
FEWEST_YEARS = 20
GRADES = {"S4": 0.02, "S3": 0.05, "S2": 0.10, "S1": 0.20, "S0": 0.30}
"""The Monitor de Secas' grades, with the probability up to which each reaches."""
_FEWEST_WET_YEARS = 6
_RAREST = 0.001


def standardised(monthly: Floats, scale: int, *, last_only: bool = False) -> Floats:
    """For each month, the normal score of the total of `scale` months that ends in it.

    Totals follow a gamma distribution for each calendar month, with zeros as a probability of
    their own. NaN where a month of the total is missing, or the record is too short.
    """
    index = np.full(len(monthly), np.nan)
    if len(monthly) >= scale:
        totals = np.append(index[: scale - 1], sliding_window_view(monthly, scale).sum(axis=1))
        for first in [(len(monthly) - 1) % 12] if last_only else range(12):
            index[first::12] = ndtri(_probabilities(totals[first::12]).clip(_RAREST, 1 - _RAREST))
    return index


def grade_of(index: float) -> str | None:
    """None where there is no drought."""
    probability = NormalDist().cdf(index)
    return next((grade for grade, most in GRADES.items() if probability <= most), None)


def _probabilities(totals: Floats) -> Floats:
    known = totals[~np.isnan(totals)]
    wet = known[known > 0]
    if (
        len(known) < FEWEST_YEARS
        or len(wet) < _FEWEST_WET_YEARS
        or np.ptp(wet) <= 1e-6 * wet.mean()
    ):
        return np.full(len(totals), np.nan)
    # Thom's (1958) estimate of the shape, then Newton's steps to the likeliest.
    gap = np.log(wet.mean()) - np.log(wet).mean()
    shape = (1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap)
    for _ in range(3):
        shape -= (np.log(shape) - digamma(shape) - gap) / (1 / shape - polygamma(1, shape))
    dry = 1 - len(wet) / len(known)
    below = dry + (1 - dry) * gammainc(shape, totals * shape / wet.mean())
    # Zeros share their middle place, or a season that is mostly dry would be wet with no rain.
    return np.where(totals == 0, dry / 2, below)
