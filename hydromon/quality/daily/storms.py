"""Days of rain that the station's own storms make hard to believe."""

import numpy as np

from hydromon.quality.daily.days import Days, Judgement
from hydromon.quality.verdicts import graded

_ANYWHERE_MM = 250
"""Even a desert may see this much."""
_SELDOM_MM = 500
"""The limit where there are too few wet days to go by."""
_FEW_WET_DAYS = 20
_TIMES_HEAVY = 4


def extreme_rain(days: Days) -> Judgement | None:
    if days.variable.aggregation != "sum" or not (days.possible > _ANYWHERE_MM).any():
        return None
    wet = days.sound >= 1
    (heavy,) = days.sight.quantiles(np.where(wet, days.sound, np.nan), 0.98, spare=2)
    limit = np.where(days.sight.count(wet) < _FEW_WET_DAYS, _SELDOM_MM, _TIMES_HEAVY * heavy)
    return Judgement(graded(suspect=days.possible > np.maximum(limit, _ANYWHERE_MM)), heavy)
