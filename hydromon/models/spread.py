"""From a point forecast to quantiles, by the errors the model made out of sample."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydromon.models.base import Record
from hydromon.models.codec import rounded
from hydromon.stats.anomalies import calendar_months
from hydromon.stats.series import LEVELS, Floats
from hydromon.stats.transforms import Transform

LEADS = 12
NORMAL_QUANTILES: Floats = np.array([NormalDist().inv_cdf(level) for level in LEVELS])
_PRIOR_MONTHS = 24
_PRIOR_YEARS = 3

PointForecast = Callable[[Record, int], Floats]
"""Takes a history and a horizon; gives one value for each month ahead."""


def _mean_weights() -> Floats:
    """Trapezoids between the quantiles, and an exponential tail beyond each end."""
    edges = np.concatenate([[0], (LEVELS[1:] + LEVELS[:-1]) / 2, [1]])
    weights = np.diff(edges)
    tail = LEVELS[0] / np.log(LEVELS[1] / LEVELS[0])
    weights[[0, -1]] += tail
    weights[[1, -2]] -= tail
    return weights


_MEAN_WEIGHTS = _mean_weights()


def with_mean(quantiles: Floats) -> Floats:
    """A forecast table from its quantiles. Their own mean cannot blow up as a lognormal's can."""
    return np.column_stack([quantiles @ _MEAN_WEIGHTS, quantiles])


def forecast_table(path: Floats, offsets: Floats, transform: Transform) -> Floats:
    """A forecast table from a path and its errors' quantiles, both on the transformed scale."""
    table = with_mean(transform.inverse(path[:, None] + offsets))
    if transform.power is None:
        table[:, 0] = path
    return table


def outcomes(values: Floats, leads: int = LEADS) -> Floats:
    """Row t holds what followed the first t values, NaN past the end."""
    return sliding_window_view(np.concatenate([values, np.full(leads - 1, np.nan)]), leads)


def backtest(
    record: Record,
    train: Callable[[Record], PointForecast],
    *,
    origins: int = 120,
    refits: int = 1,
    leads: int = LEADS,
) -> Floats:
    """Errors (observed minus forecast) from the last origins, at most half of the record.

    They fall into `refits` blocks, each forecast by a model trained on what came before it.
    There is a row an origin, up to the one that forecasts the last month, and a column a lead.
    Only origins that end in a value are used; the other rows are NaN.
    """
    known = np.flatnonzero(~np.isnan(record.values))
    ends = known[max(len(known) - origins - 1, (len(known) - 1) // 2) : -1] + 1
    forecasts = np.full((len(record), leads), np.nan)
    for block in np.array_split(ends, min(refits, len(ends))):
        forecast = train(record.head(block[0]))
        for end in block:
            forecasts[end] = forecast(record.head(end), leads)
    return (outcomes(record.values, leads) - forecasts)[ends[0] :]


@dataclass(frozen=True)
class Spread:
    """Quantiles of an error: one shape, scaled by the lead and by the target's calendar month."""

    by_lead: Floats
    by_month: Floats
    shape: Floats

    @classmethod
    def from_errors(cls, errors: Floats, end: int) -> Self:
        """`errors` is laid out as `backtest` gives it, for a record with this `end`."""
        origins, leads = np.nonzero(~np.isnan(errors))
        known = errors[origins, leads]
        months = (end - len(errors) + origins + leads) % 12
        if not known.any():
            return cls(np.zeros(1), np.ones(12), NORMAL_QUANTILES)
        by_lead = _root_mean_squares(known, leads, errors.shape[1], prior=1)
        by_lead = np.maximum.accumulate(by_lead)
        scaled = known / by_lead[leads]
        by_month = _root_mean_squares(scaled, months, 12, prior=_PRIOR_YEARS * errors.shape[1])
        scaled /= by_month[months]
        # The model's bias over a few years says little of the next, so it only widens the spread.
        centred = (scaled - scaled.mean()) / max(scaled.std(), 1e-9)
        count = len(np.unique(origins))
        trust = count / (count + _PRIOR_MONTHS)
        shape = trust * np.quantile(centred, LEVELS) + (1 - trust) * NORMAL_QUANTILES
        return cls(rounded(by_lead), rounded(by_month), rounded(shape))

    def offsets(self, start: int, horizon: int) -> Floats:
        """A row a month from `start`. Leads past the last one tried are given its spread."""
        leads = np.minimum(np.arange(horizon), len(self.by_lead) - 1)
        scale = self.by_lead[leads] * self.by_month[calendar_months(start, horizon)]
        return np.outer(scale, self.shape)


def _root_mean_squares(errors: Floats, groups: np.ndarray, size: int, *, prior: float) -> Floats:
    """By group, as if each had `prior` more errors of the overall size."""
    squares = np.bincount(groups, errors**2, size) + prior * np.mean(errors**2)
    return np.sqrt(squares / (np.bincount(groups, minlength=size) + prior))
