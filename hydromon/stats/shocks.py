"""Random shocks that agree between stations as their past ones did, with no network in sight.

A station's shock is a sum of its own past residuals under random weights. The weights depend only
on the seed and on dates, so two stations' shocks have the correlation that their residuals had.
"""

from functools import lru_cache

import numpy as np

from hydromon.stats.series import Floats

_WINDOW = 240
# Months that only one of two stations has thin their correlation, and those are mostly old ones.
_HALF_LIFE = 60.0
_MOST_REMEMBERED = 500
_MONTHS_BEFORE_1970 = 12 * 1970


def shared_shocks(residuals: Floats, end: int, months: int, count: int, seed: int) -> Floats:
    """Independent standard normals: a row for each month from `end`, and `count` columns.

    `residuals` run up to the month before `end`, with NaN for gaps.
    """
    recent = np.nan_to_num(residuals[-_WINDOW:])
    ages = np.arange(len(recent), 0, -1)
    loadings = np.zeros(_WINDOW)
    loadings[(end - ages) % _WINDOW] = recent * 0.5 ** (ages / (2 * _HALF_LIFE))
    if not loadings.any():
        loadings[:] = 1
    loadings /= np.linalg.norm(loadings)
    weights = _remembered_weights if count <= _MOST_REMEMBERED else _weights
    return np.array([weights(seed, month, count) @ loadings for month in range(end, end + months)])


def _weights(seed: int, month: int, count: int) -> Floats:
    generator = np.random.default_rng([month + _MONTHS_BEFORE_1970, seed])
    return generator.standard_normal((count, _WINDOW))


# Every station, and most of the next origin, asks for the same months.
_remembered_weights = lru_cache(maxsize=36)(_weights)
