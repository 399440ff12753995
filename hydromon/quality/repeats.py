"""Values that no gauge gave: impossible ones, codes for "missing", flat runs and fillers."""

import math

import numpy as np

from hydromon.quality.panel import Mask, Panel
from hydromon.quality.seasons import median
from hydromon.quality.verdicts import GOOD, Verdicts, graded
from hydromon.stats.series import Floats, Positions

_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_CODES = np.sort([*_NINES, 888, 888.8, 8888, 32767, 32768, 65535])
_FALSE_FILLER = 7.5


def bounds(panel: Panel) -> Verdicts:
    return graded(bad=impossible(panel))


def impossible(panel: Panel) -> Mask:
    lowest, highest = panel.variable.plausible
    return (panel.values < lowest) | (panel.values > highest)


def sentinel(panel: Panel) -> Verdicts:
    """A code such as -999 or 9999, unless the station really does come near such values."""
    values = panel.values
    coded = _CODES.take(_CODES.searchsorted(np.abs(values)), mode="clip") == np.abs(values)
    if not coded.any():
        return graded(bad=coded)
    outside = impossible(panel)
    others = values[panel.known & ~coded & ~outside]
    if len(others) < 3:
        return graded(bad=coded & outside, suspect=coded & (np.abs(values) > 900))
    low, high = np.sort(others)[[len(others) // 200, -1 - len(others) // 200]]
    margin = high - low if panel.variable.signed else high
    far = coded & ((values < low - margin) | (values > high + margin))
    # A flood of 99 is no stranger than one of 98, and a short record has not seen its floods.
    certain = (values < 0) | (values > 800) & (len(others) >= 24) | (values > 20 * high)
    return graded(bad=coded & outside | far & certain, suspect=far)


def flat_run(panel: Panel) -> Verdicts:
    """One value month after month, even across a gap, where this record seldom repeats itself.

    Coarsely rounded low flows often do. Zeros are dry, not flat.
    """
    months = np.flatnonzero(panel.known)
    seen = panel.values[months]
    verdicts, repeats = np.full(len(panel.values), GOOD), seen[1:] == seen[:-1]
    if not (repeats[1:] & repeats[:-1]).any():
        return verdicts
    starts = np.flatnonzero(np.append(True, ~repeats))
    lengths, levels = np.diff(starts, append=len(seen)), seen[starts]
    wet = (levels != 0) | panel.variable.signed
    starts, lengths, levels = starts[wet], lengths[wet], levels[wet]
    runs = np.flatnonzero(lengths >= 3)
    if not len(runs):
        return verdicts
    chances = _chances_of_repeat(levels, lengths, runs, panel.variable.signed)
    odds = (1 - lengths[runs]) * np.log10(chances)
    # Only a record that is seen to vary elsewhere can prove a run false.
    is_false = (odds > 6) & (lengths[runs] >= 6) & (len(levels) - len(runs) >= 3)
    is_false[is_false] = [not _is_like_a_release(panel, level) for level in levels[runs[is_false]]]
    grades = graded(bad=is_false, suspect=(odds > 3.8) | (lengths[runs] >= 12))
    for run, grade in zip(runs[grades > GOOD], grades[grades > GOOD], strict=True):
        verdicts[months[starts[run] :][: lengths[run]]] = grade
    return verdicts


def _chances_of_repeat(levels: Floats, lengths: Positions, runs: Positions, signed: bool) -> Floats:
    """How often values near each run's repeat; no less than the rounding of its time explains."""
    order = np.argsort(levels)
    ranks = np.searchsorted(levels[order], levels[runs])
    reach = len(levels) // 20 + 10
    low = np.maximum(ranks - reach, 0)
    high = np.minimum(np.searchsorted(levels[order], levels[runs], "right") + reach, len(levels))
    repeats = np.minimum(lengths - 1, 4)
    totals = np.concatenate([[0], np.cumsum(repeats[order])])
    alike = totals[high] - totals[low] - repeats[runs]
    around = np.clip(runs + np.arange(-6, 7)[:, None], 0, len(levels) - 1)
    step = 10 ** -np.maximum(median(_decimal_places(levels[around])), 0)
    rounding = np.minimum(5 * step / (50 if signed else np.abs(levels[runs])), 0.5)
    return np.asarray(np.maximum((alike + 0.2) / (alike + high - low + 1), rounding))


def filler(panel: Panel) -> Verdicts:
    """One value far more often than the values around it.

    The lowest is spared: it may be a dry bed, a detection limit or a guaranteed release.
    """
    values = panel.values
    seen = np.sort(values[panel.known])
    odds = np.zeros(len(values))
    if not (seen[4:] == seen[:-4]).any():
        return graded(bad=odds > 0)
    levels, counts = np.unique(seen, return_counts=True)
    # Most fillers are the record's mean or median, where chance has few values to choose from.
    centres = np.array([[seen.mean()], [seen[len(seen) // 2]]])
    central = (np.abs(levels - centres) <= 0.01 * np.abs(centres)).any(0) & (len(levels) >= 36)
    padded = np.concatenate([[1, 1], counts, [1, 1]])
    around = (padded[:-4] + padded[1:-3] + padded[3:-1] + padded[4:]) / 4
    frequent = (counts >= np.where(central, 5, 7)) & (counts > 3 * around) & (levels > levels[0])
    released = np.zeros(len(values), bool)
    for level in np.flatnonzero(frequent):
        months = values == levels[level]
        odds[months] = _odds_against_count(levels, counts, int(level)) + 2 * central[level]
        if odds[months][0] > _FALSE_FILLER and not central[level]:
            released[months] = _is_like_a_release(panel, levels[level])
    return graded(bad=(odds > _FALSE_FILLER) & ~released, suspect=odds > 6)


def _is_like_a_release(panel: Panel, level: float) -> bool:
    """A dam holds a flow or a stage for months on end: a low one, or a round one."""
    seen = panel.values[panel.known]
    months = np.flatnonzero(seen == level)
    in_runs = 2 * np.count_nonzero(np.diff(months) == 1) >= len(months)
    is_round = level == round(level) or level == float(f"{level:.3g}")
    can_be_held = panel.variable.aggregation == "mean"
    return bool(can_be_held and in_runs and (is_round or level < median(seen)))


def _odds_against_count(levels: Floats, counts: Positions, level: int) -> float:
    """Poisson odds, in powers of ten, at the rate of ties among near values at least as round."""
    near = np.argsort(np.abs(levels - levels[level]), kind="stable")[:200]
    places = _decimal_places(levels[near])
    ties = counts[near[(places <= places[0]) & (levels[near] != 0) & (near != level)][:30]] - 1
    expected = max(0.2, ties[:6].mean(), 0.6 * np.sort(ties)[-2]) if len(ties) > 2 else 0.2
    seen = int(counts[level]) - 1
    if seen < 3 * expected:
        return 0.0
    return float(math.lgamma(seen + 1) + expected - seen * math.log(expected)) / math.log(10)


def without_faults(panel: Panel) -> Panel:
    """The record without the values that any of these tests doubts."""
    possible = panel.without(impossible(panel))
    return possible.without(sentinel(possible) + flat_run(possible) + filler(possible) > GOOD)


def _decimal_places(levels: Floats) -> Floats:
    """From -2 for whole hundreds up to 6."""
    scaled = levels[..., None] * 10.0 ** np.arange(-2, 6)
    return np.asarray((np.abs(scaled - np.rint(scaled)) > 1e-7).sum(-1) - 2.0)
