"""A change of unit: a sudden, lasting step by the ratio of two units. Sizes are powers of ten."""

from dataclasses import dataclass

import numpy as np

from hydromon.quality.daily.days import Days, Judgement, taken
from hydromon.quality.verdicts import graded
from hydromon.stats.series import Floats, Positions

_RATIOS = {"flow": np.log10([10, 35.3147, 100, 1000]), "stage": np.log10([10, 30.48, 100, 1000])}
_LEAST_STEP = 0.9
_LEAST_STEP_CM = 50
_VAST = 2.5
_SIDE = 5
"""The days on each side of a step that show whether the river was calm."""
_SEASON, _HALF_YEAR, _YEAR = 90, 185, 365


@dataclass(frozen=True)
class Spell:
    """The levels from a step until the step back, or as far as is in sight."""

    old: Floats
    new: Floats
    returned: bool
    after_gap: bool
    river_dries: bool

    def shift(self, ratios: Floats) -> float:
        """The ratio of units that explains the step, or zero if the river could have made it."""
        old, new = self.old, self.new
        sign, size = np.sign(new[0] - old[-1]), abs(new[0] - old[-1])
        ratio = ratios[np.abs(ratios - size).argmin()]
        vast, misfit = ratio > _VAST, abs(size / ratio - 1)
        if len(new) < (2 if self.returned or vast else _SIDE) or misfit > 0.25:
            return 0
        if self.after_gap and (self.river_dries or not vast):
            return 0
        # A wet season dwarfs the trickle before it, so the last one must be in sight.
        if self.river_dries and not vast and len(old) < _HALF_YEAR:
            return 0
        # A flood recedes, and a change of unit does not.
        settled = _quantile(sign * new[: 4 * _SIDE], 0.5)
        unrest = max(np.ptp(old[-_SIDE:]), np.ptp(new[:_SIDE]), sign * new[0] - settled) / ratio
        if unrest > 0.3 and not vast:
            return 0
        rare = _quantile(np.abs(np.concatenate([np.diff(old), np.diff(new)])), 0.98) / ratio
        edge = _quantile(sign * old, 0.98)
        far_outside = min(settled, _quantile(sign * new, 0.5)) > edge + 0.5
        outside = _quantile(sign * new, 0.1) > edge + 0.1 * ratio and (vast or not self.river_dries)
        stark = far_outside and (vast or (ratio >= 2 and rare < 0.4))
        clean = misfit < 0.1 and max(2 * unrest, rare) < (0.4 if outside else 0.2)
        return float(sign * ratio) if stark or (clean and not self.after_gap) else 0

    def lasts(self, shift: float, judged: slice) -> bool:
        """Whether most days still suit the old range no worse when converted back."""
        # With little left of the old level, it may itself have been the error, since put right.
        if (len(self.old) < _SEASON and len(self.new) > _HALF_YEAR) or judged.start == judged.stop:
            return False
        low, high = _quantile(self.old, 0.02), _quantile(self.old, 0.98)
        converted, given = (np.abs(x - x.clip(low, high)) for x in (self.new - shift, self.new))
        suits = converted <= given
        return bool(suits.mean() > 0.5 and suits[judged].mean() > 0.5)


def unit_change(days: Days) -> Judgement | None:
    if days.variable.name not in _RATIOS:
        return None
    levels = np.log10(np.where(days.sound > 0, days.sound, np.nan))
    steps, sight = _steps(days, levels), days.sight
    if not len(steps):
        return None
    shifts = np.zeros(len(levels))
    lows, highs = np.searchsorted(steps, sight.opens), np.searchsorted(steps, sight.closes)
    for block in np.flatnonzero(highs > lows):
        start, stop = np.searchsorted(sight.block, [block, block + 1])
        _mark(shifts, days, levels, steps[lows[block] : highs[block]], range(start, stop))
    changed = (shifts != 0) & (np.abs(days.values) > 0)
    return Judgement(graded(suspect=changed), days.values / 10**shifts)


def _steps(days: Days, levels: Floats) -> Positions:
    """The days that may begin a new unit. Most floods fail here, which saves weighing them."""
    sizes = np.abs(levels - taken(levels, days.earlier))
    large = sizes > _LEAST_STEP
    if days.variable.signed:
        large &= np.abs(days.sound - taken(days.sound, days.earlier)) > _LEAST_STEP_CM
    steps = np.flatnonzero(large)
    dry_days = np.cumsum(days.values == 0)
    from_dry = dry_days[steps] > dry_days[days.earlier[steps]]
    steps = steps[~from_dry]
    if not len(steps):
        return steps
    before, after = [days.earlier[steps]], [steps]
    for _ in range(_SIDE - 1):
        before.append(np.where(before[-1] < 0, -1, days.earlier[before[-1]]))
        after.append(np.where(after[-1] < 0, -1, days.following[after[-1]]))
    old, new = taken(levels, np.array(before)), taken(levels, np.array(after))
    sizes = sizes[steps]
    returned = np.logical_or.accumulate(np.abs(np.diff(new, axis=0)) > 0.7 * sizes)
    new[2:][returned[1:]] = np.nan
    unrest = np.maximum(*(np.fmax.reduce(side) - np.fmin.reduce(side) for side in (old, new)))
    calm = (unrest < np.where(sizes < 1.7, 0.2, 0.3) * sizes) & (steps - before[0] <= _SIDE)
    return np.asarray(steps[calm | (sizes > _VAST)])


def _mark(shifts: Floats, days: Days, levels: Floats, steps: Positions, block: range) -> None:
    """Note how far off each of a block's days is. A step back ends a spell, and starts none."""
    window = slice(days.sight.floor[block.start], days.sight.horizon[block.start])
    known = window.start + np.flatnonzero(~np.isnan(levels[window]))
    seen, dries = levels[known], not days.variable.signed and bool((days.values[window] == 0).any())
    trusted, resumed = np.ones(len(known), bool), 0
    for at in np.searchsorted(known, steps):
        if at <= resumed or at < _SIDE:
            continue
        returns = np.flatnonzero(np.diff(seen[at:]) / (seen[at - 1] - seen[at]) > 0.7)
        returned, after_gap = len(returns) > 0, known[at] - known[at - 1] > _SIDE
        end = at + 1 + returns[0] if returned else len(seen)
        spell = Spell(seen[:at][trusted[:at]], seen[at:end], returned, after_gap, dries)
        shift = spell.shift(_RATIOS[days.variable.name])
        if shift or end - at <= _SIDE:
            resumed, trusted[at:end] = end, False
        judged = slice(*np.searchsorted(known[at:end], [block.start, block.stop]))
        if shift and spell.lasts(shift, judged):
            last = known[end] if returned else known[at] + _YEAR
            shifts[max(known[at], block.start) : min(last, block.stop)] = shift


def _quantile(values: Floats, level: float) -> float:
    """Much quicker than numpy's on a few values."""
    return float(np.sort(values)[int(level * (len(values) - 1))])
