"""Zeros that a failing sensor gave, told from a river that has run dry."""

import numpy as np

from hydromon.quality.daily.days import FEW_CHANGES, Days, Judgement, midway
from hydromon.quality.panel import Mask
from hydromon.quality.verdicts import graded

_BRIEF = 5
_TWO_MONTHS = 60
_STEP_CM = 50
_TRICKLE = 0.05
"""A river that falls to this share of its median flow may well stop."""
_BROOK = 1.0
"""In m³/s. Rating curves cut smaller flows off to zero, and gates shut them off."""


def drop_out(days: Days) -> Judgement | None:
    """Bad only where a few zeros interrupt a record that carries on as before."""
    zero = days.values == 0
    if not days.continuous or not zero.any():
        return None
    first, last, length = days.runs
    entered = (days.previous[first] >= 0) & (first > days.sight.floor)
    left = days.following[last] >= 0
    interrupts = entered & left & (length <= _BRIEF)
    if days.variable.signed:
        doubtful, certain = _of_stage(days, entered | left)
    else:
        doubtful, certain = _of_flow(days, interrupts)
    doubtful &= zero
    bad = doubtful & certain & interrupts & (days.experience >= FEW_CHANGES)
    return Judgement(graded(bad=bad, suspect=doubtful), midway(*days.sides))


def _of_flow(days: Days, interrupts: Mask) -> tuple[Mask, Mask]:
    before, after = days.sides
    edge, length = np.fmin(before, after), days.runs.length
    low, median = days.sight.quantiles(days.sound, 0.02, 0.5)
    usual, _ = days.usual_and_rare
    seldom_dry = days.sight.count(days.values == 0) - length <= 0.1 * days.experience
    # A record that opens dry must flow for a while before its zeros look odd.
    known = days.experience >= np.where(np.isnan(before), _TWO_MONTHS, FEW_CHANGES)
    perennial = known & seldom_dry & (np.fmin(low, edge) > _TRICKLE * median)
    flowing, large = edge > median / 2, edge > _BROOK
    abrupt = large | flowing & (length <= _BRIEF) & (usual < 0.2)
    steady = interrupts & (np.fmax(before, after) < 2 * edge)
    return perennial & abrupt | steady & large & flowing, perennial & steady


def _of_stage(days: Days, adjoined: Mask) -> tuple[Mask, Mask]:
    """Zero is a level like any other, so only its distance from the others speaks."""
    step = np.maximum(np.fmin(*days.sides), -np.fmax(*days.sides))
    lowest, highest = days.sight.quantiles(days.sound, 0, 1)
    distance = np.maximum(lowest, -highest)
    _, rare = days.usual_and_rare
    sudden = adjoined & (step > np.fmax(_STEP_CM, 2 * rare))
    remote = distance > np.maximum(2 * _STEP_CM, highest - lowest)
    return sudden | remote, (distance > _STEP_CM) & (step > 2 * _STEP_CM)
