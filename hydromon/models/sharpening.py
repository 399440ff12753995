"""Moving and narrowing a monthly forecast by the last days, then the rain, then each index.

Each step is a regression on the errors that the steps before it leave, made afresh for the very
day on which its data end. So one that is late or missing costs only its own share.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydromon.models.clues import Clues
from hydromon.models.known import DAYS, RAIN
from hydromon.models.last_days import DayRun, first_days
from hydromon.models.pooled import Pooled, pooled
from hydromon.models.signs import LEVELS_OF_DAYS, Baseline, day_signs, index_signs, rain_signs
from hydromon.models.spread import LEADS, Spread, with_mean
from hydromon.stats.increments import Prior, increments
from hydromon.stats.series import Floats

STALEST_DAYS, STALEST_RAIN, _STALEST_INDEX = -7, -45, 7
_NEVER = -(10**6)
_RAIN_IN_STEP, _USUAL_LAG = 2, 2
_DAY_CASES, _RAIN_CASES, _INDEX_CASES = (200, 120), (150, 100), (200, 40)
_POOLED_CASES, _USUAL_ERROR = 48, 0.52
_FEWEST_OWN_ERRORS = 36
_OWN_SPREAD = np.array([0.35, *[0.2] * (LEADS - 1)])
_TRIAL_LEADS, _LEAST_INDEX_GAIN, _LEAST_RAIN_GAIN = 3, 0.002, -0.02


@dataclass(frozen=True, eq=False)
class Sharpened:
    """After some steps. All is in the baseline's unit, by lead."""

    shift: Floats
    narrowing: Floats
    errors: Floats
    gain: float = 0
    """The share of the first leads' errors that the last step removed, each case left out."""


def steps(
    base: Baseline, clues: Clues, *, choosing: bool = False
) -> Iterator[tuple[str, Sharpened]]:
    """Each that has something to say today; or, when `choosing`, each as it is at a month's end."""
    state = Sharpened(np.zeros(LEADS), np.ones(LEADS), base.errors)
    for name, signs, prior, narrowing in _regressions(base, clues, choosing):
        if np.isnan(signs if choosing else signs[-1:]).any(axis=1).all():
            continue
        after = _step(name, state, signs, prior, narrowing)
        yield name, after
        state = after if not choosing or is_chosen(name, after.gain) else state


def is_chosen(name: str, gain: float) -> bool:
    """Rain helps most rivers, so only plain harm rules it out. An index must gain."""
    return name == DAYS or gain > (_LEAST_RAIN_GAIN if name == RAIN else _LEAST_INDEX_GAIN)


def sharpen(table: Floats, base: Baseline, state: Sharpened) -> Floats:
    """The narrower the steps have made it, the less the table's own centre and shape count."""
    leads = min(len(table), LEADS)
    narrowing = np.minimum(state.narrowing, 1)[:leads, None]
    scaled = base.transform.forward(np.maximum(table[:leads, 1:], _lowest(base)))
    path = base.paths[-1, :leads, None]
    centre = (scaled.mean(axis=1, keepdims=True) + np.median(scaled, axis=1, keepdims=True)) / 2
    offsets = (scaled - centre) * narrowing
    if (cases := np.count_nonzero(~np.isnan(state.errors[:, 0]))) >= _FEWEST_OWN_ERRORS:
        end = base.record.end
        own = base.unit * Spread.from_errors(state.errors[:-1], end).offsets(end, leads)
        share = np.maximum(_OWN_SPREAD[:leads, None], 1 - narrowing**3)
        offsets += share * cases / (cases + _POOLED_CASES) * (own - offsets)
    middle = path + base.unit * state.shift[:leads, None] + (centre - path) * narrowing
    return np.vstack([with_mean(base.transform.inverse(middle + offsets)), table[leads:]])


def _lowest(base: Baseline) -> float:
    return -np.inf if base.record.signed else 0


def _regressions(
    base: Baseline, clues: Clues, choosing: bool
) -> Iterator[tuple[str, Floats, Prior, Floats]]:
    first_day, unchanged = int(first_days(base.record.end, 1)[0]), np.ones(LEADS)
    days, reach = None, _reach(clues.days, first_day)
    if clues.days and reach >= (STALEST_RAIN if choosing else STALEST_DAYS):
        reach = 0 if choosing else reach
        signs, usual = day_signs(base, clues.days, reach, clues.rain), pooled("days", reach)
        days = signs if choosing or not np.isnan(signs[-1]).any() else None
        yield DAYS, signs, _day_prior(signs, base.errors, usual), usual.narrowing
    rain_reach = 0 if choosing else _reach(clues.rain, first_day)
    if clues.rain and rain_reach >= STALEST_RAIN:
        signs = rain_signs(base, clues.rain, rain_reach)
        usual = pooled("rain" if days is None else "rain_after_days", rain_reach)
        signs = signs if days is None else np.hstack([signs, days[:, LEVELS_OF_DAYS]])
        # Other rivers' coefficients are for rain that is as fresh as the flow.
        trust = (0 if days is None else reach) - rain_reach <= _RAIN_IN_STEP
        prior = Prior(usual.products, usual.coefficients * trust, *_RAIN_CASES)
        yield RAIN, signs, prior, unchanged
    for name, index in clues.indices.items():
        lag = _USUAL_LAG if choosing else base.record.end - pd.PeriodIndex(index.index)[-1].ordinal
        if lag <= _STALEST_INDEX:
            prior = Prior(np.eye(1), np.zeros((1, LEADS)), *_INDEX_CASES)
            yield name, index_signs(base, index, lag), prior, unchanged


def _day_prior(signs: Floats, errors: Floats, usual: Pooled) -> Prior:
    """The smaller a river's errors, the more each of its own cases tells."""
    left = np.abs(errors[:, 0] - signs @ usual.coefficients[:, 0]) / (
        _USUAL_ERROR * usual.narrowing[0]
    )
    known = left[~np.isnan(left)]
    noise = min((known.sum() + _FEWEST_OWN_ERRORS) / (len(known) + _FEWEST_OWN_ERRORS), 1.5) ** 2
    return Prior(usual.products, usual.coefficients, *(noise * each for each in _DAY_CASES))


def _reach(days: DayRun | None, first_day: int) -> int:
    end = days.known_end if days else None
    return _NEVER if end is None else end - first_day


def _step(name: str, state: Sharpened, signs: Floats, prior: Prior, usual: Floats) -> Sharpened:
    shift, errors = increments(signs, state.errors, prior)
    known = ~np.isnan(errors)
    before, after = (
        np.abs(np.where(known, each, 0)).sum(axis=0) for each in (state.errors, errors)
    )
    counts = known.sum(axis=0)
    own = (after + 1e-9) / (before + 1e-9)
    narrowing = (counts * own + _POOLED_CASES * usual) / (counts + _POOLED_CASES)
    # Where a later step has no case, the errors stay as the earlier ones left them.
    errors = errors if name == DAYS else np.where(known, errors, state.errors)
    return Sharpened(
        state.shift + shift,
        state.narrowing * narrowing,
        errors,
        float(1 - (after[:_TRIAL_LEADS].sum() + 1e-9) / (before[:_TRIAL_LEADS].sum() + 1e-9)),
    )
