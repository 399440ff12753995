"""Scores of a single-valued forecast. Each is NaN where its formula has no meaning.

Errors are observed minus forecast, so a positive bias means that forecasts were too low.
"""

import math

import numpy as np

from hydromon.stats.series import Floats


def bias(forecast: Floats, observed: Floats) -> float:
    return _mean(observed - forecast)


def percent_bias(forecast: Floats, observed: Floats) -> float:
    return 100 * _ratio(bias(forecast, observed), _mean(observed))


def mae(forecast: Floats, observed: Floats) -> float:
    return _mean(np.abs(observed - forecast))


def rmse(forecast: Floats, observed: Floats) -> float:
    return math.sqrt(_mean((observed - forecast) ** 2))


def nse(forecast: Floats, observed: Floats) -> float:
    """Nash-Sutcliffe efficiency: 1 is perfect, 0 is no better than the observed mean."""
    return 1 - _ratio(rmse(forecast, observed), _spread(observed)) ** 2


def pearson_r(forecast: Floats, observed: Floats) -> float:
    covariance = _mean((forecast - _mean(forecast)) * (observed - _mean(observed)))
    return _ratio(covariance, _spread(forecast) * _spread(observed))


def kge(forecast: Floats, observed: Floats) -> float:
    """Kling-Gupta efficiency (Gupta and others, 2009), from correlation, spread and mean."""
    return 1 - math.hypot(
        pearson_r(forecast, observed) - 1,
        _ratio(_spread(forecast), _spread(observed)) - 1,
        _ratio(_mean(forecast), _mean(observed)) - 1,
    )


def willmott_d(forecast: Floats, observed: Floats) -> float:
    """Willmott's (1981) index of agreement, from 0 to 1."""
    if not _spread(observed):
        return math.nan
    centre = _mean(observed)
    potential = _mean((np.abs(forecast - centre) + np.abs(observed - centre)) ** 2)
    return 1 - _mean((observed - forecast) ** 2) / potential


def relative_difference(first: float, second: float) -> float:
    """Two models' errors, as a per cent of their mean; negative when the first is smaller."""
    return 0.0 if first == second else 200 * _ratio(first - second, first + second)


def nse_rating(efficiency: float) -> float:
    """Moriasi and others' (2007) rating of a monthly NSE: 0 is unsatisfactory, 3 very good."""
    if math.isnan(efficiency):
        return math.nan
    return sum(efficiency > limit for limit in (0.5, 0.65, 0.75))


def percent_bias_rating(percent: float) -> float:
    """Their rating of a monthly flow's per cent bias, on the same scale."""
    if math.isnan(percent):
        return math.nan
    return sum(abs(percent) < limit for limit in (25, 15, 10))


def _mean(values: Floats) -> float:
    return float(values.sum()) / len(values) if len(values) else math.nan


def _spread(values: Floats) -> float:
    # Centring on a member first makes the spread of a constant exactly zero.
    shifted = values - values[:1]
    return math.sqrt(_mean((shifted - _mean(shifted)) ** 2))


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator else math.nan
