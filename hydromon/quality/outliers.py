"""Values far from what was expected. Any may be a real flood or drought, so none is bad."""

import numpy as np

from hydromon.quality.case import Case
from hydromon.quality.evidence import Expectation
from hydromon.quality.panel import Mask
from hydromon.quality.verdicts import Verdicts, graded
from hydromon.stats.series import Floats

_MENDS = np.array([[0.001], [0.01], [0.1], [10], [100], [1000]])
_TAIL_FREEDOM = 4


def decimal_slip(case: Case) -> Verdicts:
    """The value would be far likelier with its decimal mark moved."""
    odds = _slip_odds(case, case.from_everything)
    # A flashy river often looks as if it had slipped, so it must look more so.
    needed = max(1.5, _high(odds[case.known & ~case.dry]) + 3.8)
    # With no month after it to compare, the latest value can never look as wrong as others.
    odds[np.flatnonzero(case.known)[-1]] += 1
    # Near a gauge's datum or a dry bed, a value and its tenth are both ordinary.
    deviations = 4 if case.variable.signed else 3.2 if case.dry.any() else 2.5
    unexpected = np.abs(case.evidence.scores(case.from_everything)) > deviations
    slipped = (odds > needed) & unexpected
    if slipped.any():
        # A value that suits its own record well is more likely right than its neighbours are.
        slipped &= _slip_odds(case, case.from_own_record) > -3
    return _suspect(case, slipped)


def neighbours(case: Case) -> Verdicts:
    """Far from what the neighbours suggest, and on that side of the season's usual value too."""
    scores = case.evidence.scores(case.from_neighbours)
    unusual = np.sign(scores) * case.evidence.scores(case.evidence.usual) > 0.5
    return _suspect(case, _far(case, case.from_neighbours, 5) & unusual)


def spike(case: Case) -> Verdicts:
    """Far from the adjacent months, with no neighbour to bear it out."""
    sudden = _far(case, case.from_own_record, 5.5) & _far(case, case.from_everything, 4)
    seasonal = case.evidence.scores(case.evidence.usual)
    odd_one = np.sign(case.evidence.scores(case.from_own_record)) * seasonal > 1.5
    return _suspect(case, sudden & odd_one)


def seasonal_outlier(case: Case) -> Verdicts:
    """Far from other years' values of the calendar month, with no neighbour to bear it out."""
    scaled, usual = case.evidence.scaled, case.evidence.usual
    borne_out = np.abs(scaled - case.from_neighbours.centre) < np.abs(scaled - usual.centre) / 2
    return _suspect(case, _far(case, usual, 4.5) & ~borne_out)


def _suspect(case: Case, months: Mask) -> Verdicts:
    return graded(suspect=months & ~case.dry)


def _far(case: Case, expected: Expectation, deviations: float) -> Mask:
    """Beyond so many standard deviations, and by an amount that matters."""
    scores = np.abs(case.evidence.scores(expected))
    if not (scores > deviations).any():
        return scores > deviations
    centre = case.evidence.transform.inverse(expected.centre)
    if case.variable.signed:
        matters = np.abs(case.values - centre) > case.evidence.usual.spread
    else:
        matters = np.maximum(case.values, centre) > 1.5 * np.minimum(case.values, centre)
    if case.dry.any():
        # A shower in the dry season is many times the usual, and of no account.
        matters &= np.abs(case.values - centre) > case.values[case.known].mean()
    heavy_tail = max(_high(scores[~np.isnan(scores)]) / 1.7, 1)
    return matters & (scores > deviations * heavy_tail)


def _high(values: Floats) -> float:
    """The ninth decile, or lower in a short record, where a few faults would reach it."""
    return float(np.sort(values)[max(int(0.9 * len(values)) - 4, 0)]) if len(values) else 0.0


def _slip_odds(case: Case, expected: Expectation) -> Floats:
    """The log likelihood ratio of the best mended value to the given one, with Student errors."""
    transform = case.evidence.transform

    def log_density(values: Floats) -> Floats:
        scores = (transform.forward(values) - expected.centre) / expected.spread
        return -(_TAIL_FREEDOM + 1) / 2 * np.log1p(scores**2 / _TAIL_FREEDOM)

    jacobian = (transform.power or 1) * np.log(_MENDS)
    rarity = 2 * (np.abs(np.log10(_MENDS)) - 1)
    mended = log_density(case.values * _MENDS) + jacobian - rarity
    return np.asarray(mended.max(0) - log_density(case.values))
