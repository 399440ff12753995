"""Estimate a month's anomaly from the nearest known months on each side (kriging in time)."""

from itertools import product

import numpy as np
import numpy.typing as npt

from hydromon.quality.seasons import by_year, each_month, mean
from hydromon.stats.series import Floats

_LAGS = np.array([1, 2, 3, 4, 6, 8, 12, 18, 24, 36])
_DISTANCES = np.array([0, *_LAGS, 60, 120, 360])


def _correlograms() -> Floats:
    """Mixtures of noise, a catchment's recession and a slow drift; convex, so always valid."""
    noises = (0.003, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
    recessions = (0.2, 0.35, 0.5, 0.6, 0.7, 0.76, 0.82, 0.87, 0.91, 0.95)
    drifts = (0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.75, 0.9)
    noise, recession, drift = np.array(list(product(noises, recessions, drifts))).T[..., None]
    curves = (1 - noise) * ((1 - drift) * recession**_DISTANCES + drift * 0.99**_DISTANCES)
    return np.where(_DISTANCES == 0, 1, curves)


_CORRELOGRAMS = _correlograms()
_LOG_VARIOGRAMS = np.log(1 - _CORRELOGRAMS[:, 1 : len(_LAGS) + 1]).T
# A squared misfit, multiplied out. The last prefers a short memory where few pairs can tell.
_MISFIT_TERMS = np.vstack([_LOG_VARIOGRAMS**2, _LOG_VARIOGRAMS, _CORRELOGRAMS[:, 1] ** 2]).copy()


def krige(scores: Floats, months: npt.NDArray[np.intp], reach: int) -> tuple[Floats, Floats]:
    """The mean and standard deviation at `months`, from `reach` known scores on each side.

    Scores are anomalies of unit variance. A month's own score is never used for it.
    """
    known = np.flatnonzero(~np.isnan(scores))
    if len(known) < 2:
        return np.zeros(len(months)), np.ones(len(months))
    tamed = np.minimum(np.maximum(scores, -3.5), 3.5)
    correlogram, clock = _correlogram(tamed), _clock(tamed)
    before = known.searchsorted(months) - np.arange(1, reach + 1)[:, None]
    after = known.searchsorted(months, side="right") + np.arange(reach)[:, None]
    ranks = np.concatenate([before, after])
    real, sources = (ranks >= 0) & (ranks < len(known)), known.take(ranks, mode="clip")
    # Away from gaps, the weights depend only on the calendar month.
    is_plain = real.all(0) & (sources[reach - 1] + reach == months)
    is_plain &= sources[-1] - reach == months
    kinds = np.where(is_plain, months % 12, 12 + np.arange(len(months)))
    example = np.full(12 + len(months), -1)
    example[kinds] = np.arange(len(months))
    solved, which = example[example >= 0], np.cumsum(example >= 0)[kinds] - 1
    times, real = clock[sources.T[solved]], real.T[solved]
    among = np.interp(np.abs(times[:, :, None] - times[:, None]), _DISTANCES, correlogram)
    among = np.where(real[:, :, None] & real[:, None], among, np.eye(2 * reach))
    towards = real * np.interp(np.abs(times - clock[months[solved], None]), _DISTANCES, correlogram)
    weights = np.linalg.solve(among, towards[..., None])[..., 0]
    shares = np.sqrt(1 - np.vecdot(weights, towards))
    return (weights.T.take(which, axis=1) * scores[sources]).sum(0), shares[which]


def _correlogram(scores: Floats) -> Floats:
    """The mixture nearest to the sample variogram, the short lags counting most."""
    padded = np.concatenate([scores, np.full(_LAGS[-1], np.nan)])
    changes = np.array([padded[lag : lag + len(scores)] for lag in _LAGS]) - scores
    missing = np.isnan(changes)
    changes[missing] = 0
    pairs = len(scores) - missing.sum(1)
    variogram = np.vecdot(changes, changes) / np.maximum(pairs, 1) / (2 * mean(scores**2) + 1e-12)
    weights = pairs / _LAGS**1.5
    factors = np.concatenate([weights, -2 * weights * np.log(variogram + 1e-3), [2]])
    return np.asarray(_CORRELOGRAMS[np.argmin(factors @ _MISFIT_TERMS)])


def _clock(scores: Floats) -> Floats:
    """Time that runs slowly through a recession and fast through the rains."""
    changes = by_year(np.concatenate([[np.nan], scores[1:] - scores[:-1]]) ** 2)
    count = (~np.isnan(changes)).sum(0)
    pace = (count * mean(changes) / (mean(changes.ravel()) + 1e-12) + 15) / (count + 15)
    return np.cumsum(each_month(pace**1.3, len(scores)))
