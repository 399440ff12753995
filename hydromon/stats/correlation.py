"""How a series resembles its own past: by lag and by frequency. Gaps count as the mean."""

import numpy as np

from hydromon.stats.series import Floats


def _centred(values: Floats) -> Floats:
    return np.nan_to_num(values - np.nanmean(values))


def autocorrelations(values: Floats, lags: int) -> Floats:
    """The autocorrelation at lags 1 to `lags`."""
    centred = _centred(values)
    products = np.array([centred[lag:] @ centred[:-lag] for lag in range(1, lags + 1)])
    correlations: Floats = products / (centred @ centred)
    return correlations


def partial_autocorrelations(values: Floats, lags: int) -> Floats:
    """The partial autocorrelation at lags 1 to `lags`, from the Yule-Walker equations."""
    correlations = np.append(1.0, autocorrelations(values, lags))
    among = correlations[np.abs(np.subtract.outer(np.arange(lags), np.arange(lags)))]
    orders = range(1, lags + 1)
    return np.array([np.linalg.solve(among[:p, :p], correlations[1 : p + 1])[-1] for p in orders])


def periodogram(values: Floats) -> tuple[Floats, Floats]:
    """Fourier frequencies, in cycles a month, and the share of the variance at each."""
    power = np.abs(np.fft.rfft(_centred(values))[1:]) ** 2
    if len(values) % 2 == 0:
        power[-1] /= 2  # The highest frequency has no mirror image.
    return np.arange(1, len(power) + 1) / len(values), power / power.sum()
