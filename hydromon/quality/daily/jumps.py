"""Single days that leap from those beside them."""

import numpy as np

from hydromon.quality.daily.days import Days, Finding, taken
from hydromon.quality.verdicts import graded


def decimal_slip(days: Days) -> Finding | None:
    if not days.continuous or days.variable.signed:
        return None
    level = np.log10(days.sound)
    rise, fall = level - taken(level, days.previous), level - taken(level, days.following)
    jump = np.where(rise * fall > 0, np.minimum(np.abs(rise), np.abs(fall)), 0)
    (usual,) = days.sight.quantiles(np.abs(rise), 0.95)
    return Finding(graded(suspect=jump > np.maximum(0.6, 1.5 * usual)), days.between)
