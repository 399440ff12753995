"""Signs of what is coming that monthly means do not show: the last days, rain and ocean indices.

Each function gives a row for each origin of a record, and NaN where it has none. A `reach` is
how many days into the origin's first month the data go, and is negative if they stop before it.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from hydromon.models.base import Record
from hydromon.models.last_days import DayRun, after_rain, first_days, with_last_tamed
from hydromon.models.periodic import Periodic
from hydromon.models.spread import LEADS, outcomes
from hydromon.stats.anomalies import calendar_months, month_weights
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform

LEVELS_OF_DAYS = [1, 3, 6]
"""The columns of `day_signs` that others are weighed against: the last day, ten days, the month."""

_WARM_UP = 12
_MONTH = 365.25 / 12
_LARGEST = 5
_USUAL_MOVE, _PRIOR_DAYS, _FLASHINESS_LIMITS = 0.1, 30, (-2.5, 1.5)
_RAIN_HALF_LIVES, _RAIN_MEMORY = np.array([1.5, 5, 15, 45, 180]), 360
_FEWEST_RAIN_MONTHS = 36
_FEWEST_INDEX_MONTHS = 60


@dataclass(frozen=True, eq=False)
class Baseline:
    """A regression's forecasts from each origin of a record, the last of which is today's."""

    record: Record
    transform: Transform
    normals: Floats
    unit: float
    """The anomalies' standard deviation. Signs and errors are measured in it."""
    paths: Floats
    errors: Floats

    @classmethod
    def of(cls, regression: Periodic, record: Record) -> Self:
        scale, paths = regression.design.target, regression.paths(record, 0, LEADS)
        unit = float(scale.normals.spread[0])
        errors = (
            outcomes(scale.transform.forward(np.append(record.values, np.nan))) - paths
        ) / unit
        errors[1:][np.isnan(record.values)] = np.nan
        errors[:_WARM_UP] = np.nan
        return cls(record, scale.transform, scale.normals.mean, unit, paths, errors)

    @property
    def months(self) -> np.ndarray:
        return calendar_months(self.record.start, len(self.paths))

    def cut_offs(self, reach: int) -> np.ndarray:
        """No origin sees the whole of its first month."""
        firsts = first_days(self.record.start, len(self.paths) + 1)
        return np.asarray(firsts[:-1] + np.minimum(reach, np.diff(firsts) - 1))


def day_signs(base: Baseline, days: DayRun, reach: int, rain: DayRun | None = None) -> Floats:
    """How the last days stand against what the monthly forecast expects at their time of year."""
    ends = base.cut_offs(reach)
    window = with_last_tamed(
        days.windows(ends, 30), after_rain(rain, ends), signed=base.record.signed
    )
    months, expected = base.months, base.paths[:, 0] - base.normals[base.months]

    def surprise(values: Floats, days_ago: float) -> Floats:
        when = months + (reach - days_ago) / _MONTH - 0.5
        normal = np.interp(when, np.arange(12), base.normals, period=12)
        found: Floats = (base.transform.forward(values) - normal - expected) / base.unit
        return found

    before = np.append(np.nan, base.record.values)
    last = surprise(window[:, -1], 0.5)
    signs = np.column_stack(
        [
            np.ones(len(window)),
            last,
            surprise(_mean(window[:, -3:]), 1.5),
            surprise(_mean(window[:, -10:]), 5),
            surprise(np.fmin.reduce(window[:, -10:], axis=1), 5),
            surprise(np.fmin.reduce(window, axis=1), 15),
            surprise(np.where(np.isnan(before), _mean(window), before), reach + _MONTH / 2),
            expected / base.unit,
            surprise(_mean(window[:, -reach:]), reach / 2) if reach > 0 else 0 * last,
            # A flood passes sooner than a high base flow.
            np.maximum(last, 0),
            np.maximum(last - 1, 0),
        ]
    )
    levels = signs[:, LEVELS_OF_DAYS]
    # A smooth river keeps to its last day's course, and a flashy one forgets it; so do wet seasons.
    wetness = (base.normals - base.normals.mean()) / (base.normals.std() + 0.3 * base.unit)
    by_season = levels[:, ::2] * wetness[months, None]
    signs = np.hstack([signs, levels * _flashiness(base, window), by_season])
    # A month's mean given for each of its days says nothing of them.
    is_flat = (np.fmin.reduce(window, axis=1) == np.fmax.reduce(window, axis=1)) & (
        window[:, -1] != 0
    )
    seen = window[:, -max(reach, 10) :]
    signs[(np.isnan(seen).mean(axis=1) > 0.5) | (is_flat & (reach <= 0))] = np.nan
    # What has been seen of the month is no guess, and may be as large as it likes.
    largest = _LARGEST if reach <= 0 else np.inf
    return np.asarray(signs.clip(-largest, largest))


def rain_signs(base: Baseline, rain: DayRun, reach: int) -> Floats:
    """Fading means of the rain, from days to half a year, against those of the time of year."""
    window = rain.windows(base.cut_offs(reach), _RAIN_MEMORY)
    weights = 0.5 ** (np.arange(_RAIN_MEMORY)[::-1, None] / _RAIN_HALF_LIVES)
    present = ~np.isnan(window)
    means = np.sqrt(np.where(present, window, 0) @ weights / np.maximum(present @ weights, 1e-9))
    # The last day's own rain has had no time to show in the flow.
    means = np.column_stack([means, np.nan_to_num(window[:, -1])])
    usable = present[:, -30:].mean(axis=1) >= 0.8
    if usable.sum() < _FEWEST_RAIN_MONTHS:
        return np.full((len(means), means.shape[1] + 1), np.nan)
    of_month = (base.months[:, None] == np.arange(12)) & usable[:, None]
    near = month_weights(0.4)
    normals = near @ (of_month.T @ means) / (near @ of_month.sum(axis=0))[:, None]
    anomalies = np.where(usable[:, None], means - normals[base.months], np.nan)
    signs = anomalies / np.maximum(np.nanstd(anomalies, axis=0), 1e-9)
    # A storm that has just ended is still on its way to the gauge; light rain never gets there.
    return np.column_stack([signs, np.maximum(signs[:, 0] - 0.5, 0)])


def index_signs(base: Baseline, index: pd.Series, lag: int) -> Floats:
    """The standardised value of `lag` months before each origin's first month."""
    values, first = index.to_numpy(), pd.PeriodIndex(index.index)[0].ordinal
    at = base.record.start + np.arange(len(base.paths)) - lag - first
    found = np.where((at >= 0) & (at < len(values)), values[at.clip(0, len(values) - 1)], np.nan)
    if np.count_nonzero(~np.isnan(found)) < _FEWEST_INDEX_MONTHS:
        return np.full((len(found), 1), np.nan)
    standard = (found - np.nanmean(found)) / max(np.nanstd(found), 1e-9)
    return np.asarray(standard.clip(-_LARGEST, _LARGEST)[:, None])


def _flashiness(base: Baseline, window: Floats) -> float:
    """How much the river moves in a day, as a logarithm that is zero for a middling one."""
    moves = np.abs(np.diff(base.transform.forward(window), axis=1)) / base.unit
    known = moves[~np.isnan(moves)]
    usual = (known.sum() + _PRIOR_DAYS * _USUAL_MOVE) / (len(known) + _PRIOR_DAYS)
    return float(np.clip(np.log(usual / _USUAL_MOVE), *_FLASHINESS_LIMITS))


def _mean(window: Floats) -> Floats:
    counts = np.sum(~np.isnan(window), axis=1)
    return np.asarray(np.nansum(window, axis=1) / np.where(counts, counts, np.nan))
