"""From a point forecast to quantiles, by the errors the model made out of sample."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydromon.models.base import Ends, Record
from hydromon.models.codec import rounded
from hydromon.stats.anomalies import Starts, calendar_months, month_weights
from hydromon.stats.series import LEVELS, Floats
from hydromon.stats.transforms import Transform

LEADS = 12
NORMAL_QUANTILES: Floats = np.array([NormalDist().inv_cdf(level) for level in LEVELS])
_NORMAL_SHAPES = np.tile(NORMAL_QUANTILES * np.sqrt(np.pi / 2), (12, 1))
_PRIOR_MONTHS = 24
_PRIOR_YEARS = 3
_SIZE_REACH = 0.8
_SHAPE_REACH = 1.0
_SHAPE_POOLING = 0.2

PointForecasts = Callable[[Record, Ends, int], Floats]
"""Takes a record, its ends and a horizon; gives a row an end, which sees nothing after it."""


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
    return np.concatenate([(quantiles @ _MEAN_WEIGHTS)[..., None], quantiles], axis=-1)


def forecast_table(path: Floats, offsets: Floats, transform: Transform) -> Floats:
    """A forecast table from a path and its errors' quantiles, both on the transformed scale."""
    table = with_mean(transform.inverse(path[..., None] + offsets))
    if transform.power is None:
        table[..., 0] = path
    return table


def outcomes(values: Floats, leads: int = LEADS) -> Floats:
    """Row t holds what followed the first t values, NaN past the end."""
    return sliding_window_view(np.concatenate([values, np.full(leads - 1, np.nan)]), leads)


def backtest(
    record: Record,
    train: Callable[[Record], PointForecasts],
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
        forecasts[block] = train(record.head(block[0]))(record, block, leads)
    errors: Floats = (outcomes(record.values, leads) - forecasts)[ends[0] :]
    return errors


@dataclass(frozen=True)
class Spread:
    """Quantiles of an error, by lead and by the calendar month it falls in."""

    by_lead: Floats
    """The mean absolute error."""
    by_month: Floats
    """A factor on that, with a row a lead and a column a month."""
    shapes: Floats
    """Quantiles of the error over both, for the first lead and for the rest, by month."""

    @classmethod
    def from_errors(cls, errors: Floats, end: int) -> Self:
        """`errors` is laid out as `backtest` gives it, for a record with this `end`."""
        origins, leads = np.nonzero(~np.isnan(errors))
        known, count = errors[origins, leads], errors.shape[1]
        months = (end - len(errors) + origins + leads) % 12
        if not known.any():
            return cls(np.zeros(1), np.ones((1, 12)), np.zeros((2, 12, len(LEVELS))))
        sizes = np.bincount(leads, np.abs(known), count) + np.abs(known).mean()
        by_lead = sizes / (np.bincount(leads, minlength=count) + 1)
        known = known / by_lead[leads]
        cells, near = 12 * leads + months, month_weights(_SIZE_REACH)
        sizes = np.bincount(cells, np.abs(known), 12 * count).reshape(-1, 12) @ near
        counts = np.bincount(cells, minlength=12 * count).reshape(-1, 12) @ near
        by_month = (sizes + _PRIOR_YEARS) / (counts + _PRIOR_YEARS)
        known = known / by_month[leads, months]
        trust = 1 / (1 + _PRIOR_MONTHS / np.count_nonzero(np.bincount(origins)))
        shapes = [
            _shapes(known[group], months[group], trust) if group.any() else _NORMAL_SHAPES
            for group in (leads == 0, leads > 0)
        ]
        return cls(rounded(by_lead), by_month.round(3), np.array(shapes).round(3))

    def offsets(self, start: Starts, horizon: int) -> Floats:
        """A row a month from `start`. Leads past the last one tried are given its spread."""
        leads = np.minimum(np.arange(horizon), len(self.by_lead) - 1)
        months = calendar_months(start, horizon)
        scale = self.by_lead[leads] * self.by_month[leads, months]
        offsets: Floats = scale[..., None] * self.shapes[np.minimum(leads, 1), months]
        return offsets

    def tables(self, paths: Floats, start: Starts, transform: Transform) -> Floats:
        """The forecast table of a path from `start`, or of each row from its own."""
        return forecast_table(paths, self.offsets(start, paths.shape[-1]), transform)


def _shapes(errors: Floats, months: np.ndarray, trust: float) -> Floats:
    """Each month's quantiles, from its own errors most and from all a little; normal if few."""
    # A model's bias over some years says little about the next, so it only widens the spread.
    centred = errors - errors.mean()
    centred *= np.abs(errors).mean() / max(np.abs(centred).mean(), 1e-9)
    ranked = np.argsort(centred)
    ordered, months = centred[ranked], months[ranked]
    found = np.empty((12, len(LEVELS)))
    for month, near in enumerate(month_weights(_SHAPE_REACH) + _SHAPE_POOLING):
        weights = near[months]
        totals = weights.cumsum()
        found[month] = np.interp(LEVELS * totals[-1], totals - weights / 2, ordered)
    shapes: Floats = trust * found + (1 - trust) * _NORMAL_SHAPES
    return shapes
