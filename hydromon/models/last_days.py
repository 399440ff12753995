"""A run of days as an array, and which of the last ones can be believed."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.stats.series import Floats

_TAIL = 10
_SHIFT = 0.02
_RARE, _BEYOND_RARE = 0.995, 2.0
_USUAL_STEPS, _LEAST_STEP = (0.01, 0.97), 0.3
_FEWEST_JUMPS = 365
_RAIN_DAYS, _HEAVY_RAIN, _FEWEST_WET_DAYS = 3, 0.9, 100
_FLASHY = np.log(4)
_LEAST_JUMP, _USUAL_JUMP, _LIKE_A_SLIP = np.log(2), np.log(6), 0.45


@dataclass(frozen=True, eq=False)
class DayRun:
    values: Floats
    start: int
    """Days since 1970."""

    @classmethod
    def of(cls, days: pd.Series) -> Self:
        return cls(days.to_numpy(dtype=float), pd.PeriodIndex(days.index)[0].ordinal)

    @property
    def end(self) -> int:
        return self.start + len(self.values)

    @property
    def known_end(self) -> int | None:
        """The day after the last that has a value."""
        known = np.flatnonzero(~np.isnan(self.values))
        return self.start + int(known[-1]) + 1 if len(known) else None

    def until(self, end: int) -> Self:
        return replace(self, values=self.values[: max(end - self.start, 0)])

    def between(self, first: int, end: int) -> Floats:
        return np.asarray(self.windows(np.array([end]), end - first)[0])

    def windows(self, ends: npt.NDArray[np.int64], length: int) -> Floats:
        """A row for each end: the days before it, with NaN for those outside the run."""
        padded = np.concatenate([np.full(length, np.nan), self.values, np.full(length, np.nan)])
        rows = np.clip(ends - self.start, 0, len(self.values) + length)
        windows: Floats = np.lib.stride_tricks.sliding_window_view(padded, length)[rows]
        return windows


def first_days(start: int, count: int) -> npt.NDArray[np.int64]:
    """Of so many months from the ordinal `start`, in days since 1970."""
    months = np.arange(start, start + count).astype("datetime64[M]")
    return months.astype("datetime64[D]").astype(np.int64)


def after_rain(rain: DayRun | None, ends: npt.NDArray[np.int64]) -> npt.NDArray[np.bool_]:
    """Whether the days before each end had rain enough to bear out a rise."""
    if rain is None or np.count_nonzero(rain.values > 0) < _FEWEST_WET_DAYS:
        return np.zeros(len(ends), bool)
    heavy = np.quantile(rain.values[rain.values > 0], _HEAVY_RAIN)
    return np.asarray(np.nansum(rain.windows(ends, _RAIN_DAYS), axis=1) > heavy)


def with_last_tamed(windows: Floats, is_wet: npt.NDArray[np.bool_], *, signed: bool) -> Floats:
    """Each row's last day, held to a usual step from the day before: it may be a lesser slip."""
    shift = _shift(windows)
    levels = windows if signed else np.log(windows + shift)
    jumps = np.diff(levels, axis=1)
    moves = jumps[np.abs(jumps) > 0]
    if len(moves) < _FEWEST_JUMPS:
        return windows
    fall, rise = np.quantile(moves, _USUAL_STEPS)
    least = 0 if signed else _LEAST_STEP
    excess = np.nan_to_num(jumps[:, -1] - jumps[:, -1].clip(min(fall, -least), max(rise, least)))
    excess[is_wet & (excess > 0)] = 0
    last = levels[:, -1] - excess
    tamed = last if signed else np.maximum(np.exp(last) - shift, 0)
    return np.column_stack([windows[:, :-1], np.where(excess == 0, windows[:, -1], tamed)])


def _shift(values: Floats) -> float:
    """So that a trickle's ratios count for little."""
    known = values[~np.isnan(values)]
    return _SHIFT * float(np.abs(known).sum()) / max(len(known), 1) or 1


def believed(days: DayRun, rain: DayRun | None, *, signed: bool) -> DayRun:
    """Without those of the last days that leap as this river never does, until it comes back.

    No later day can yet bear them out, and the last day weighs most in a forecast.
    """
    present = np.flatnonzero(~np.isnan(days.values))
    values = days.values[present]
    if len(values) < 3 or not values[:-1].any():
        return days
    levels = values / (np.std(values[:-1]) or 1) if signed else np.log(values + _shift(values[:-1]))
    jumps = np.diff(levels[:-_TAIL])
    jumps = jumps[jumps != 0]
    fall = rise = _USUAL_JUMP
    if len(jumps) >= _FEWEST_JUMPS:
        rare = np.quantile(jumps, [1 - _RARE, _RARE]) * [-_BEYOND_RARE, _BEYOND_RARE]
        fall, rise = np.maximum(rare, _LEAST_JUMP)
    kept, last = days.values.copy(), max(len(values) - _TAIL - 1, 0)
    is_wet = after_rain(rain, days.start + present[last + 1 :] + 1)
    for at, has_rained in enumerate(is_wet, last + 1):
        # A river may move further in several days than in one.
        jump = (levels[at] - levels[last]) / (present[at] - present[at - 1]) ** 0.5
        # Where rivers do leap, only a last day that is ten times the one before is doubted.
        is_slip = at == len(values) - 1 and abs(jump - np.log(10)) < _LIKE_A_SLIP
        if jump >= -fall and ((jump <= rise and not is_slip) or (has_rained and rise > _FLASHY)):
            last = at
        else:
            kept[present[at]] = np.nan
    return replace(days, values=kept)
