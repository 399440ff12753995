"""The ways to estimate months that a record lacks. Adding one is a function and a row below."""

from collections.abc import Callable

import numpy as np

from hydromon.quality import seasons
from hydromon.quality.evidence import Evidence, Expectation
from hydromon.quality.kriging import krige
from hydromon.quality.regression import regress
from hydromon.quality.witnesses import LEAST_OVERLAP
from hydromon.stats.series import Floats, Positions
from hydromon.stats.ssa import components, decompose

_REGIONAL_STATIONS = 3
_SSA_WINDOW = 36
_SSA_ROUNDS = 10


def median(evidence: Evidence, months: Positions) -> Expectation:
    """The median of the calendar month."""
    medians = seasons.median(seasons.by_year(evidence.panel.values))
    return Expectation(
        evidence.transform.forward(medians)[months % 12], evidence.usual.spread[months]
    )


def ssa(evidence: Evidence, months: Positions) -> Expectation:
    """Decompose, rebuild the gaps from the leading components, and repeat.

    After Kondrashov and Ghil (2006). Each component counts by its share above the noise.
    """
    usual, known = evidence.usual, evidence.panel.known
    level = usual.centre.mean()
    values = np.where(known, evidence.scaled, usual.centre) - level
    window = min(_SSA_WINDOW, len(values) // 2)
    for _ in range(_SSA_ROUNDS):
        spectrum = decompose(values, window)
        noise = np.median(spectrum.eigenvalues) + 1e-12
        shares = np.maximum(1 - noise / np.maximum(spectrum.eigenvalues, noise), 0)[: window // 2]
        signal = shares @ components(values, spectrum.vectors[:, : window // 2])
        values = np.where(known, values, signal)
    return Expectation(level + values[months], usual.spread[months])


def smoother(evidence: Evidence, months: Positions) -> Expectation:
    """The usual value of the month, plus the anomaly that the months around it suggest."""
    usual = evidence.usual
    drift = seasons.seasonal_drift(evidence.scores(usual))
    base = Expectation(usual.centre + usual.spread * drift, usual.spread)
    return smoothed(base, evidence.scores(base), months, reach=9)


def regression(evidence: Evidence, months: Positions) -> Expectation:
    """What the neighbours suggest, plus the residual that the months around it suggest."""
    if evidence.witnesses is None:
        return _silence(months)
    fitted = regress(evidence, evidence.witnesses)
    return smoothed(fitted, evidence.scores(fitted), months, reach=5)


def regional(evidence: Evidence, months: Positions) -> Expectation:
    """The mean of the best neighbours that have the month, each scaled by the ratio of means."""
    if evidence.witnesses is None:
        return _silence(months)
    panel, others = evidence.panel, evidence.witnesses.values
    shared = panel.known[:, None] & ~np.isnan(others)
    own = np.where(shared, panel.values[:, None], np.nan)
    ours, theirs = seasons.mean(own), seasons.mean(np.where(shared, others, np.nan))
    if panel.variable.signed:
        votes = others + ours - theirs
    else:
        votes = others * ours / np.where(theirs > 0, theirs, np.nan)
    votes[:, shared.sum(0) < LEAST_OVERLAP / 2] = np.nan
    errors = seasons.mean(np.abs(votes - own))
    votes = votes[months][:, np.argsort(errors, kind="stable")]
    votes[np.cumsum(~np.isnan(votes), axis=1) > _REGIONAL_STATIONS] = np.nan
    value = np.where(np.isnan(votes).all(1), np.nan, seasons.mean(votes.T))
    return Expectation(evidence.transform.forward(value), evidence.usual.spread[months])


def smoothed(base: Expectation, scores: Floats, months: Positions, reach: int) -> Expectation:
    """Move an estimate of every month by its errors, `scores`, in the months around `months`."""
    shift, share = krige(np.clip(scores, -5, 5), months, reach)
    spread = base.spread[months]
    return Expectation(base.centre[months] + spread * shift, spread * share)


def _silence(months: Positions) -> Expectation:
    return Expectation(*np.full((2, len(months)), np.nan))


ESTIMATORS: dict[str, Callable[[Evidence, Positions], Expectation]] = {
    "median": median,
    "ssa": ssa,
    "smoother": smoother,
    "regression": regression,
    "regional": regional,
}
