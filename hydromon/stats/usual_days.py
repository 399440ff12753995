"""A record's last year of days, beside what is usual at each time of year."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from hydromon.stats.indicators import Daily
from hydromon.stats.series import Floats

SPAN, STEP = 366, 5
"""The days shown, and those from one point of the usual range to the next."""
_PERCENTS = (10, 25, 75, 90)
_REACH, _FEWEST_YEARS, _FEWEST_SHOWN = 7, 5, 10


@dataclass(frozen=True, eq=False)
class RecentDays:
    first: date
    values: Floats
    usual: Floats | None
    """A row for each STEP, and a column for each of the 10th, 25th, 75th and 90th percentiles."""


def recent_days(days: Daily) -> RecentDays | None:
    """The usual range is of the week on either side, in all earlier years. None if it has ended."""
    values = np.append(np.full(max(SPAN - len(days.values), 0), np.nan), days.values)
    if np.count_nonzero(~np.isnan(values[-SPAN:])) < _FEWEST_SHOWN:
        return None
    first = days.first + timedelta(len(days.values) - SPAN)
    years_ago = np.rint(365.25 * np.arange(1, len(values) // 365 + 1)).astype(int)
    around = (np.arange(-_REACH, _REACH + 1) - years_ago[:, None]).ravel()
    places = len(values) - SPAN + np.arange(0, SPAN, STEP)[:, None] + around
    samples = np.sort(np.where(places >= 0, values[places.clip(0)], np.nan), axis=1)
    counts = np.count_nonzero(~np.isnan(samples), axis=1)
    if counts.min() < _FEWEST_YEARS * (2 * _REACH + 1):
        return RecentDays(first, values[-SPAN:].copy(), None)
    ranks = np.rint((counts[:, None] - 1) * np.array(_PERCENTS) / 100).astype(int)
    return RecentDays(first, values[-SPAN:].copy(), np.take_along_axis(samples, ranks, axis=1))
