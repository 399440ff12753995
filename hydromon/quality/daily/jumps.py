"""Single days that leap from those beside them, further than this station does.

Flows are compared in powers of ten, and stages in centimetres.
"""

import numpy as np

from hydromon.quality.daily.days import FEW_CHANGES, Days, Judgement, taken
from hydromon.quality.panel import Mask
from hydromon.quality.verdicts import graded
from hydromon.stats.series import Floats

_GROSS, _GROSS_CM = 1.7, 1_000
"""All that a few days can tell from a flood."""
_LEAST_CM = 50


def decimal_slip(days: Days) -> Judgement | None:
    """A leap that moving the decimal mark would undo."""
    if not days.continuous:
        return None
    # A stage that is just ten times its neighbours' is seldom so by chance.
    least, tolerance = (0.5, 0.1) if days.variable.signed else (1, 0.2)
    slipped = (_leaps(days) > least) & (days.possible * days.between > 0)
    shifts = np.abs(np.log10(days.values[slipped] / days.between[slipped]))
    slipped[slipped] = (shifts > 0.5) & (np.abs(shifts - np.rint(shifts)) < tolerance)
    return Judgement(graded(suspect=slipped), days.between)


def spike(days: Days) -> Judgement | None:
    return Judgement(graded(suspect=_leaps(days) > 1), days.between) if days.continuous else None


def _leaps(days: Days) -> Floats:
    """How far each day lies outside its two neighbours, as a share of what the river could do.

    A day with neighbours on one side alone is held against the nearest two of them.
    """
    before, after = days.beside
    earlier, later = taken(before, days.previous), taken(after, days.following)
    one_sided = np.isnan(before) | np.isnan(after)
    one = np.where(np.isnan(before), later, before)
    other = np.where(np.isnan(after), earlier, after)
    unrest = np.fmax(np.fmax(np.abs(before - earlier), np.abs(after - later)), 0)
    limits = _stage_limits if days.variable.signed else _flow_limits
    up, down = limits(days, unrest, one_sided)
    gross = _GROSS_CM if days.variable.signed else _GROSS
    up[days.experience < FEW_CHANGES] = down[days.experience < FEW_CHANGES] = gross
    level = days.scaled(days.possible)
    rise, fall = level - np.maximum(one, other), np.minimum(one, other) - level
    if not days.variable.signed:
        # A dry bed may fill in an hour.
        rise[1:][one_sided[1:] & (days.values[:-1] == 0)] = 0
    return np.asarray(np.maximum(rise / up, fall / down))


def _flow_limits(days: Days, unrest: Floats, one_sided: Mask) -> tuple[Floats, Floats]:
    """Rivers peak for a day far more readily than they dip for one."""
    usual, rare = days.usual_and_rare
    up = np.maximum(0.65, 0.15 + 0.8 * usual + 0.5 * unrest)
    down = np.maximum(0.5, 0.2 + 0.4 * usual + 0.3 * unrest)
    np.maximum(up, np.maximum(0.9, 2 * rare), out=up, where=one_sided)
    np.maximum(down, np.maximum(0.8, rare), out=down, where=one_sided)
    return up, down


def _stage_limits(days: Days, unrest: Floats, one_sided: Mask) -> tuple[Floats, Floats]:
    _, rare = days.usual_and_rare
    caution = np.where(one_sided, 2, 1)
    up, down = 3 * rare + 2 * unrest, 1.5 * rare + unrest
    return caution * np.maximum(_LEAST_CM, up), caution * np.maximum(_LEAST_CM, down)
