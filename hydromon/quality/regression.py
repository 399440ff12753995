"""Regress a station's anomalies on its neighbours'."""

import numpy as np

from hydromon.quality.evidence import Evidence, Expectation
from hydromon.quality.neighbours import Positions
from hydromon.quality.seasons import spreads
from hydromon.quality.witnesses import Witnesses
from hydromon.stats.series import Floats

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
    design, groups = _design(witnesses.anomalies / relative[:, None])
    scores = np.where(witnesses.heard, evidence.scores(usual), np.nan)
    known = ~np.isnan(scores)
    weights = known * np.minimum(1, 2.5 / (np.abs(np.nan_to_num(scores)) + 1e-9)) / 0.3
    priors, persistence = _PRIORS[groups], 0.0
    for _ in range(_ROUNDS):
        rows = _whiten(np.column_stack([design, scores]), persistence)
        slopes, freedoms = _ridge(rows * np.sqrt(weights)[:, None], priors)
        priors = _likeliest_priors(slopes, freedoms, groups)
        # Residuals understate errors by the freedom that the fit has used.
        optimism = known.sum() / max(known.sum() - freedoms.sum(), 1) if known.any() else 1
        unheard = witnesses.variance_of(slopes[groups == 0])
        shocks = np.where(known, rows[:, -1] - rows[:, :-1] @ slopes, np.nan)
        variance = (optimism * spreads(shocks, floor=0.5)) ** 2 + unheard + 1e-6
        weights = np.nan_to_num(1 / np.maximum(variance, np.abs(shocks) * variance**0.5 / _HUBER))
        residuals = scores - design @ slopes
        persistence = _persistence(residuals / np.sqrt(variance))
    spread = np.sqrt((optimism * spreads(residuals, floor=0.5)) ** 2 + unheard + 1e-6)
    fitted = np.where(witnesses.heard, design @ slopes, np.nan)
    return Expectation(usual.centre + usual.spread * fitted, usual.spread * spread)


def _design(anomalies: Floats) -> tuple[Floats, Positions]:
    """The predictors, and each one's place in `_PRIORS`."""
    months, stations = anomalies.shape
    padded = np.pad(anomalies, ((1, 1), (0, 0)), mode="edge")
    design = np.hstack([anomalies, padded[:-2], padded[2:], np.eye(12)[np.arange(months) % 12]])
    return design, np.repeat(np.arange(4), [stations, stations, stations, 12])


def _whiten(rows: Floats, persistence: float) -> Floats:
    """Take from each row what carries over from the one before. The last column has the gaps."""
    known = ~np.isnan(rows[:, -1])
    rows[~known] = 0
    rows[1:] -= persistence * rows[:-1]
    rows[~np.concatenate([[False], known[:-1]])] *= np.sqrt(1 - persistence**2)
    return rows


def _ridge(rows: Floats, priors: Floats) -> tuple[Floats, Floats]:
    """The slopes of the last column on the others, and the degrees of freedom each one uses."""
    products = rows.T @ rows
    covariance = np.linalg.inv(products[:-1, :-1] + np.diag(priors))
    return covariance @ products[:-1, -1], 1 - np.diag(covariance) * priors


def _likeliest_priors(slopes: Floats, freedoms: Floats, groups: Positions) -> Floats:
    sizes = np.bincount(groups, slopes**2) + 0.5 / _PRIORS
    return np.asarray(((np.bincount(groups, freedoms) + 0.5) / sizes)[groups])


def _persistence(residuals: Floats) -> float:
    tamed = np.nan_to_num(np.clip(residuals, -3, 3))
    return float(np.clip(tamed[1:] @ tamed[:-1] / (tamed @ tamed + 1e-9), 0, 0.95))
