"""Regress a station's anomalies on its neighbours'."""

import numpy as np

from hydromon.quality.evidence import Evidence, Expectation
from hydromon.quality.panel import Mask
from hydromon.quality.seasons import spreads
from hydromon.quality.witnesses import Witnesses
from hydromon.stats.series import Floats, Positions

_ROUNDS = 3
_HUBER = 1.3
# Prior precisions: neighbours in the same month, the month before, the month after; intercepts.
_PRIORS = np.array([30.0, 150.0, 150.0, 10.0])


def regress(evidence: Evidence, witnesses: Witnesses) -> Expectation:
    """An estimate of every month from the neighbours alone; NaN where none has a value.

    Least squares, reweighted against outliers (Huber), whitened against persistent residuals
    (Prais-Winsten), with a ridge whose strength the data choose (MacKay).
    """
    usual = evidence.usual
    relative = usual.spread / usual.spread.mean()
    scores = np.where(witnesses.heard, evidence.scores(usual), np.nan)
    known = ~np.isnan(scores)
    cases, groups = _cases(witnesses.anomalies.T / relative, np.where(known, scores, 0))
    weights = known * np.minimum(1, 2.5 / (np.abs(cases[-1]) + 1e-9)) / 0.3
    priors, persistence, count = _PRIORS[groups], 0.0, np.count_nonzero(known)
    usable = cases * known
    for _ in range(_ROUNDS):
        slopes, freedoms = _ridge(_whitened(usable, known, persistence, np.sqrt(weights)), priors)
        priors = _likeliest_priors(slopes, freedoms, groups)
        # Residuals understate errors by the freedom that the fit has used.
        optimism = count / max(count - freedoms.sum(), 1) if count else 1
        unheard = witnesses.variance_of(slopes[groups == 0])
        fitted = slopes @ cases[:-1]
        residuals = scores - fitted
        shocks = _whitened(np.where(known, residuals, 0), known, persistence, 1)
        variance = (optimism * spreads(np.where(known, shocks, np.nan), 0.5)) ** 2 + unheard + 1e-6
        weights = known / np.maximum(variance, np.abs(shocks) * variance**0.5 / _HUBER)
        persistence = _persistence(np.where(known, residuals, 0) / np.sqrt(variance))
    spread = np.sqrt((optimism * spreads(residuals, floor=0.5)) ** 2 + unheard + 1e-6)
    fitted[~witnesses.heard] = np.nan
    return Expectation(usual.centre + usual.spread * fitted, usual.spread * spread)


def _cases(anomalies: Floats, scores: Floats) -> tuple[Floats, Positions]:
    """A row for each predictor, then the scores; and each predictor's place in `_PRIORS`."""
    stations, months = anomalies.shape
    cases = np.zeros((3 * stations + 13, months))
    same, before, after = cases[: 3 * stations].reshape(3, stations, months)
    same[:] = anomalies
    before[:, 1:], before[:, 0] = same[:, :-1], same[:, 0]
    after[:, :-1], after[:, -1] = same[:, 1:], same[:, -1]
    cases[3 * stations + np.arange(months) % 12, np.arange(months)] = 1
    cases[-1] = scores
    return cases, np.repeat(np.arange(4), [stations, stations, stations, 12])


def _whitened(rows: Floats, known: Mask, persistence: float, scale: Floats | float) -> Floats:
    """Take from each month what carries over from the one before. Gaps hold zeros."""
    if not persistence:
        return rows * scale
    whitened, flat = np.empty(rows.shape), rows.ravel()
    np.multiply(flat[:-1], -persistence, out=whitened.ravel()[1:])
    whitened[..., 0] = 0
    whitened += rows
    follows = np.concatenate([[False], known[:-1]])
    whitened *= scale * np.where(follows, 1, np.sqrt(1 - persistence**2))
    return whitened


def _ridge(rows: Floats, priors: Floats) -> tuple[Floats, Floats]:
    """The slopes of the last row on the others, and the degrees of freedom each one uses."""
    products = rows @ rows.T
    covariance = np.linalg.inv(products[:-1, :-1] + np.diag(priors))
    return covariance @ products[:-1, -1], 1 - covariance.diagonal() * priors


def _likeliest_priors(slopes: Floats, freedoms: Floats, groups: Positions) -> Floats:
    sizes = np.bincount(groups, slopes**2) + 0.5 / _PRIORS
    return np.asarray(((np.bincount(groups, freedoms) + 0.5) / sizes)[groups])


def _persistence(residuals: Floats) -> float:
    tamed = np.minimum(np.maximum(residuals, -3), 3)
    return min(max(float(tamed[1:] @ tamed[:-1] / (tamed @ tamed + 1e-9)), 0), 0.95)
