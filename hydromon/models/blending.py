"""Averaging forecasts quantile by quantile, with weights and widths learnt from a trial.

`tables` holds forecast tables by member, then by origin if there are many, then by lead.
`observed` holds what came, by origin and lead, NaN where unknown.
"""

from statistics import NormalDist

import numpy as np

from hydromon.models.spread import lead_weights, with_mean
from hydromon.stats.scores.probabilistic import crps
from hydromon.stats.series import PERCENTS, Floats

_LOW, _MEDIAN, _HIGH = (PERCENTS.index(percent) for percent in (5, 50, 95))
_LEAD_REACH = 0.7
_SHARPNESS = 15.0
_PRIOR_ORIGINS = 48
_DRY_VOTE = 0.2
_USUAL_WIDENING = 1.04
_CALIBRATION_SHARE = 0.4


def losses(tables: Floats, observed: Floats) -> Floats:
    """Summed CRPS, by member and lead."""
    summed: Floats = np.nansum(crps(tables[..., 1:], observed), axis=1)
    return summed


def weigh(loss: Floats, usual: Floats, origins: int) -> Floats:
    """The usual weights, cut back by how far each member's loss exceeds the best one's.

    A short trial moves them less. Leads borrow from their neighbours.
    """
    excess = loss / np.maximum(loss.min(axis=0), 1e-9 * loss.max() + 1e-100)
    excess = excess @ lead_weights(_LEAD_REACH).T
    evidence = _SHARPNESS * origins / (origins + _PRIOR_ORIGINS)
    weights = usual[:, None] * np.exp(-evidence * (excess - excess.min(axis=0)))
    shares: Floats = weights / weights.sum(axis=0)
    return shares


def calibrate(blended: Floats, observed: Floats) -> Floats:
    """By lead, a factor on the spread that moves part of the way to 90% coverage in the trial."""
    inside = (blended[..., _LOW] <= observed) & (observed <= blended[..., _HIGH])
    near = lead_weights(_LEAD_REACH)
    hits, cases = near @ inside.sum(axis=0), near @ np.sum(~np.isnan(observed), axis=0)
    coverage = (hits + 0.9 * _PRIOR_ORIGINS) / (cases + _PRIOR_ORIGINS)
    reached = np.array([NormalDist().inv_cdf(0.5 + share / 2) for share in coverage])
    return _USUAL_WIDENING * (NormalDist().inv_cdf(0.95) / reached) ** _CALIBRATION_SHARE


def blend(tables: Floats, weights: Floats, *, signed: bool) -> Floats:
    """Weighted quantiles. Zero is a real value: enough votes for it are not averaged away."""
    quantiles = tables[..., 1:] if signed else np.maximum(tables[..., 1:], 0)
    blended: Floats = np.einsum("m...lq,ml->...lq", quantiles, weights)
    if not signed:
        blended[np.einsum("m...lq,ml->...lq", quantiles == 0, weights) > _DRY_VOTE] = 0
    return blended


def widen(quantiles: Floats, factors: Floats, *, signed: bool) -> Floats:
    """A forecast table, stretched about its median: on square roots where zero is a bound."""
    scaled = quantiles if signed else np.sqrt(quantiles)
    median = scaled[:, [_MEDIAN]]
    stretched = median + factors[:, None] * (scaled - median)
    if not signed:
        stretched = np.where(quantiles > 0, np.maximum(stretched, 0) ** 2, 0)
    return with_mean(stretched)
