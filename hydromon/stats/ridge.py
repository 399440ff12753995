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
    count, size = predictors.shape[1:]
    leads = np.arange(count)[:, None]
    # By lead, target month and year, so that each regression's cases lie together.
    places = start % 12 + np.arange(len(wanted)) + leads
    at = leads, places % 12, places // 12
    cases = np.zeros((count, 12, places[-1, -1] // 12 + 1, size))
    answers, known = np.zeros((2, *cases.shape[:3]))
    cases[at], known[at] = predictors.swapaxes(0, 1), ~np.isnan(wanted.T)
    answers[at] = np.where(np.isnan(wanted), 0, wanted).T
    _, errors = _solve(cases, answers, usual, known)

    sizes, counts = np.vecdot(np.abs(errors), known), known.sum(axis=2)
    by_lead = ((sizes.sum(axis=1) + _USUAL_ERROR) / (counts.sum(axis=1) + 1))[:, None]
    by_month = (sizes + _PRIOR_CASES * by_lead) / (counts + _PRIOR_CASES)
    weights = known * (_USUAL_ERROR**2 / (by_lead * by_month))[..., None]
    coefficients, errors = _solve(cases, answers, usual, weights)
    return coefficients, np.where(np.isnan(wanted), np.nan, errors[at].T)


def _solve(cases: Floats, answers: Floats, usual: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """A month borrows from those around it and is shrunk to the fit of all months.

    That fit borrows from the leads around it and is shrunk to the usual coefficients.
    """
    count, identity = len(cases), np.eye(len(usual))
    weighted = cases * weights[..., None]
    products, moments = weighted.mT @ cases, (answers[:, :, None] @ weighted)[:, :, 0]

    near = lead_weights(count, _LEAD_REACH)
    all_months = np.linalg.solve(
        np.einsum("kl,lij->kij", near, products.sum(axis=1)) + _PULL_TO_USUAL * identity,
        (near @ moments.sum(axis=1) + _PULL_TO_USUAL * usual)[..., None],
    )[..., 0]

    near = month_weights(_MONTH_REACH)
    pull = (_PULL_TO_ALL_MONTHS[0] + _PULL_TO_ALL_MONTHS[1] * np.arange(count))[:, None, None]
    borrowed = (near @ products.reshape(count, 12, -1)).reshape(products.shape)
    inverse = np.linalg.inv(borrowed + pull[..., None] * identity)
    coefficients = inverse @ (near @ moments + pull * all_months[:, None])[..., None]
    leverage = np.einsum("lmyi,lmyi->lmy", weighted @ inverse, cases)
    return coefficients[..., 0], (answers - (cases @ coefficients)[..., 0]) / (1 - leverage)
