"""A lasting step in level, as after a moved gauge, a new rating curve or a change of unit."""

from collections.abc import Iterator

import numpy as np

from hydromon.quality.case import Case
from hydromon.quality.seasons import mean
from hydromon.quality.verdicts import Verdicts, graded
from hydromon.stats.series import Floats

_MARKED = 12
_LEAST_BEFORE, _LEAST_AFTER = 24, 6
_WINDOWS = (24, 60, 1200)
# Far beyond any table of t, because rivers have wet and dry decades of their own.
_LEAST_STRENGTH = 10


def level_shift(case: Case) -> Verdicts:
    """Marks the first year at the new level: one question for the operator, not hundreds.

    A step that the neighbours share is the climate's, and one that only they show is theirs.
    """
    own = case.evidence.scaled - case.evidence.usual.centre
    relative = case.evidence.scaled - case.from_neighbours.centre
    starts = [
        month
        for month, size in _steps(own, _least_step(case, factor=2))
        if not _step_at(relative, month) / size < 0.25
    ] + [
        month
        for month, size in _steps(relative, _least_step(case, factor=1.5))
        if _step_at(own, month) / size > 0.5
    ]
    shifted = np.zeros(len(case.values), bool)
    for month in starts:
        shifted[month : month + _MARKED] = True
    return graded(suspect=shifted & case.known & ~case.dry)


def _least_step(case: Case, factor: float) -> float:
    """What multiplying the usual value by `factor` adds, on the transformed scale."""
    transform, usual = case.evidence.transform, case.evidence.usual
    if case.variable.signed:
        return factor * float(usual.spread.mean())
    levels = transform.inverse(usual.centre).mean() * np.array([factor**-0.5, factor**0.5])
    return float(np.diff(transform.forward(levels))[0])


def _step_at(departures: Floats, month: int, reach: int = 36) -> float:
    before, after = departures[max(month - reach, 0) : month], departures[month : month + reach]
    if np.isnan(before).all() or np.isnan(after).all():
        return np.nan
    return float(mean(after) - mean(before))


def _steps(departures: Floats, least: float) -> Iterator[tuple[int, float]]:
    """The first month and the size of each strong and sudden step, strongest first."""
    months = np.flatnonzero(~np.isnan(departures))
    if len(months) < _LEAST_BEFORE + _LEAST_AFTER:
        return
    known = departures[months]
    strengths, sizes = _contrasts(known)
    while strengths.max() > _LEAST_STRENGTH:
        row, split = (int(at) for at in np.unravel_index(strengths.argmax(), strengths.shape))
        size = float(sizes[row, split])
        if abs(size) > least and _step_at(known, split, reach=3) / size > 0.5:
            yield int(months[split]), size
        for row, window in enumerate(_WINDOWS):
            strengths[row, max(split - window, 0) : split + window] = 0


def _contrasts(departures: Floats) -> tuple[Floats, Floats]:
    """For each window and split, the step between the means on either side: its t and its size."""
    splits, windows = np.arange(len(departures)), np.array(_WINDOWS)[:, None]
    low, high = np.maximum(splits - windows, 0), np.minimum(splits + windows, len(departures))
    before, after = np.maximum(splits - low, 1.0), 1.0 * (high - splits)
    padded = np.concatenate([[0], departures])
    sums, squares = padded.cumsum(), (padded * padded).cumsum()
    old, new = (sums[:-1] - sums[low]) / before, (sums[high] - sums[:-1]) / after
    scatter = (squares[high] - squares[low] - before * old**2 - after * new**2) / (before + after)
    changes = np.sort(np.diff(departures) ** 2 / 2)
    jitter = changes[: int(0.98 * len(changes))].mean() + 1e-12
    variance = np.maximum(scatter, jitter)
    # Under a lag-one correlation r, (1 + r) / (1 - r) months are worth one independent month.
    memory = 2 * variance / jitter - 1
    error = np.sqrt(variance * (np.minimum(memory / before, 1) + np.minimum(memory / after, 1)))
    testable = (before >= _LEAST_BEFORE) & (after >= _LEAST_AFTER)
    return testable * np.abs(new - old) / error, new - old
