"""Averaging forecasts quantile by quantile, with weights and widths learnt from a trial.

`tables` holds forecast tables by member, then by origin if there are many, then by lead.
`observed` holds what came, by origin and lead, NaN where unknown.
"""

from statistics import NormalDist

import numpy as np

from hydromon.models.base import Ends, Record
from hydromon.models.spread import LEADS, with_mean
from hydromon.stats.anomalies import by_year, calendar_months, lead_weights
from hydromon.stats.scores.probabilistic import crps
from hydromon.stats.series import LEVELS, PERCENTS, Floats

_LOW, _MEDIAN, _HIGH = (PERCENTS.index(percent) for percent in (5, 50, 95))
_LEAD_REACH = 0.4
_SHARPNESS = 15.0
_LARGEST_MERIT = 0.7
_PRIOR_ORIGINS = 48
_LARGEST_TRACE = 0.05
_USUAL_WIDENING = np.linspace(1.0, 1.05, LEADS)
"""The future strays from a record more than the record from itself, and more so further out."""
_CALIBRATION_SHARE = 0.4


def losses(tables: Floats, observed: Floats) -> Floats:
    """Summed CRPS, by member and lead."""
    summed: Floats = np.nansum(crps(tables[..., 1:], observed), axis=1)
    return summed


def weigh(loss: Floats, usual: Floats, origins: int) -> Floats:
    """The usual weights, moved by how each member's loss compares with the others'.

    A short trial moves them less, and none more than doubles, since one flood can decide a trial.
    Leads borrow from their neighbours.
    """
    excess = loss / np.maximum(loss.min(axis=0), 1e-9 * loss.max() + 1e-100)
    excess = excess @ lead_weights(LEADS, _LEAD_REACH).T
    evidence = _SHARPNESS * origins / (origins + _PRIOR_ORIGINS)
    merit = evidence * (usual @ excess / usual.sum() - excess)
    weights = usual[:, None] * np.exp(np.minimum(merit, _LARGEST_MERIT))
    shares: Floats = weights / weights.sum(axis=0)
    return shares


def calibrate(blended: Floats, observed: Floats) -> Floats:
    """By lead, a factor on the spread that moves part of the way to 90% coverage in the trial."""
    inside = (blended[..., _LOW] <= observed) & (observed <= blended[..., _HIGH])
    near = lead_weights(LEADS, _LEAD_REACH)
    hits, cases = near @ inside.sum(axis=0), near @ np.sum(~np.isnan(observed), axis=0)
    coverage = (hits + 0.9 * _PRIOR_ORIGINS) / (cases + _PRIOR_ORIGINS)
    reached = np.array([NormalDist().inv_cdf(0.5 + share / 2) for share in coverage])
    factors: Floats = _USUAL_WIDENING * (NormalDist().inv_cdf(0.95) / reached) ** _CALIBRATION_SHARE
    return factors


def blend(tables: Floats, weights: Floats, *, signed: bool) -> Floats:
    """The weighted quantiles."""
    quantiles = tables[..., 1:] if signed else np.maximum(tables[..., 1:], 0)
    blended: Floats = np.einsum("m...lq,ml->...lq", quantiles, weights)
    return blended


def trace_amounts(blended: Floats, origins: Ends, record: Record) -> Floats:
    """By calendar month, the amount up to which a quantile is read as zero.

    Averaging smears a dry month's zeros into small amounts. This gives zero back the probability
    that it has in the record.
    """
    years = by_year(record.values, record.start)
    dry = np.sum(years == 0, axis=0) / np.maximum(np.sum(~np.isnan(years), axis=0), 1)
    months = calendar_months(record.start + origins, LEADS)
    amounts = [
        np.quantile(blended[months == month], share) if share >= LEVELS[0] else 0.0
        for month, share in enumerate(dry)
    ]
    largest: Floats = np.minimum(amounts, _LARGEST_TRACE * np.nanmean(years))
    return largest


def widen(quantiles: Floats, factors: Floats, *, signed: bool) -> Floats:
    """A forecast table, stretched about its median: on square roots where zero is a bound."""
    scaled = quantiles if signed else np.sqrt(quantiles)
    median = scaled[:, [_MEDIAN]]
    stretched = median + factors[:, None] * (scaled - median)
    if not signed:
        stretched = np.where(quantiles > 0, np.maximum(stretched, 0) ** 2, 0)
    return with_mean(stretched)
