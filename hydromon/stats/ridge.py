"""Ridge regressions for each lead and calendar month, which borrow strength from one another."""

import numpy as np

from hydromon.stats.anomalies import lead_weights, month_weights
from hydromon.stats.series import Floats

_PULL_TO_USUAL = 50.0
_PULL_TO_ALL_MONTHS = (30.0, 15.0)  # At the first lead, and added for each further one.
_MONTH_REACH = 0.9
_LEAD_REACH = 0.3
_PRIOR_CASES = 5
_USUAL_ERROR = 0.75


def periodic_ridge(
    predictors: Floats, wanted: Floats, start: int, usual: Floats
) -> tuple[Floats, Floats]:
    """Coefficients by lead and target month, and the errors made with each case left out in turn.

    `wanted` has a row an origin, from month `start`, and a column a lead; NaN marks no case.
    It is in standard deviations. `predictors` has a third axis, as long as the `usual`
    coefficients. A second pass gives more weight to the cases of months with small errors.
    """
    leads, known = np.arange(wanted.shape[1]), ~np.isnan(wanted)
    months = (start + np.arange(len(wanted))[:, None] + leads) % 12
    _, errors = _solve(predictors, wanted, months, usual, known * 1.0)

    cells = 12 * leads + months
    sizes = np.bincount(cells[known], np.abs(errors[known]), 12 * len(leads)).reshape(-1, 12)
    counts = np.bincount(cells[known], minlength=sizes.size).reshape(-1, 12)
    by_lead = (sizes.sum(axis=1) + _USUAL_ERROR) / (counts.sum(axis=1) + 1)
    by_month = (sizes + _PRIOR_CASES * by_lead[:, None]) / (counts + _PRIOR_CASES)
    weights = known * _USUAL_ERROR**2 / (by_lead * by_month[leads, months])
    return _solve(predictors, wanted, months, usual, weights)


def _solve(
    predictors: Floats, wanted: Floats, months: np.ndarray, usual: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """A month borrows from those around it and is shrunk to the fit of all months.

    That fit borrows from the leads around it and is shrunk to the usual coefficients.
    """
    count, size = predictors.shape[1:]
    leads, identity = np.arange(count), np.eye(size)
    weighted, answers = predictors * weights[..., None], np.nan_to_num(wanted)
    products, moments = np.zeros((count, 12, size, size)), np.zeros((count, 12, size))
    for first in range(12):
        yearly = weighted[first::12].transpose(1, 2, 0)
        products[leads, months[first]] = yearly @ predictors[first::12].transpose(1, 0, 2)
        moments[leads, months[first]] = np.einsum("lit,tl->li", yearly, answers[first::12])

    near = lead_weights(count, _LEAD_REACH)
    all_months = np.linalg.solve(
        np.einsum("kl,lij->kij", near, products.sum(axis=1)) + _PULL_TO_USUAL * identity,
        (near @ moments.sum(axis=1) + _PULL_TO_USUAL * usual)[..., None],
    )[..., 0]

    near = month_weights(_MONTH_REACH)
    pull = (_PULL_TO_ALL_MONTHS[0] + _PULL_TO_ALL_MONTHS[1] * leads)[:, None, None]
    inverse = np.linalg.inv(np.einsum("nm,lmij->lnij", near, products) + pull[..., None] * identity)
    coefficients = np.einsum("lmij,lmj->lmi", inverse, near @ moments + pull * all_months[:, None])
    leverage = np.empty_like(wanted)
    for first in range(12):
        spanned = weighted[first::12].transpose(1, 0, 2) @ inverse[leads, months[first]]
        leverage[first::12] = np.einsum("lti,tli->tl", spanned, predictors[first::12])
    residuals = wanted - np.einsum("tli,tli->tl", predictors, coefficients[leads, months])
    return coefficients, residuals / (1 - leverage)
