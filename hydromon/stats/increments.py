"""What more predictors add to a forecast: ridge regressions on its errors, by lead and season."""

from typing import NamedTuple

import numpy as np

from hydromon.stats.anomalies import month_weights
from hydromon.stats.series import Floats

_SEASON_REACH = 1.4
_PULL_BY_LEAD = 1.0
_PRIOR_CASES = 5
_ISOTROPY = 0.15


class Prior(NamedTuple):
    """What other rivers say. It counts as so many cases like theirs."""

    products: Floats
    """The mean products of the predictors."""
    coefficients: Floats
    """A row a predictor and a column a lead."""
    cases: float
    season_cases: float
    """How strongly a season's coefficients are held to those of the whole year."""


def increments(signs: Floats, errors: Floats, prior: Prior) -> tuple[Floats, Floats]:
    """What to add to the forecast from the last origin, and the errors with each case left out.

    Both arrays have a row for each monthly origin; `errors` has a column a lead. NaN marks
    no case, and the last origin is none. Seasons with small errors get more weight.
    """
    usable = np.asarray(~np.isnan(signs).any(axis=1))
    known = usable[:, None] & ~np.isnan(errors)
    x = np.where(usable[:, None], signs, 0)
    wanted = np.where(known, errors - x @ prior.coefficients, 0)
    years, leads = -(-len(x) // 12), wanted.shape[1]
    # By place in the year, then by year. The last origin has the place `now`.
    x, wanted, cases = (_by_season(each, years) for each in (x, wanted, known.astype(float)))
    now = (len(signs) - 1) % 12
    mean = np.abs(wanted).sum(axis=(0, 1)) / np.maximum(cases.sum(axis=(0, 1)), 1) + 1e-3
    sizes = (np.abs(wanted).sum(axis=1) + _PRIOR_CASES * mean) / (cases.sum(axis=1) + _PRIOR_CASES)
    weights = (cases * (mean / sizes)[:, None]).transpose(0, 2, 1)
    weighted = weights[:, :, None] * x.transpose(0, 2, 1)[:, None]
    products = weighted @ x[:, None]
    moments = weighted @ wanted.transpose(0, 2, 1)[..., None]

    metric = prior.products + _ISOTROPY * np.eye(x.shape[2])
    pull = (1 + _PULL_BY_LEAD * np.arange(leads))[:, None, None] * metric
    whole = np.linalg.inv(products.sum(axis=0) + prior.cases * pull)
    near, held = month_weights(_SEASON_REACH), prior.season_cases * pull
    seasonal = np.linalg.inv(np.tensordot(near, products, 1) + held)
    coefficients = seasonal @ (np.tensordot(near, moments, 1) + held @ whole @ moments.sum(axis=0))
    reach = seasonal + seasonal @ held @ whole
    leverage = np.sum((x[:, None] @ reach) * weighted.transpose(0, 1, 3, 2), axis=3)
    residuals = wanted - (x[:, None] @ coefficients)[..., 0].transpose(0, 2, 1)
    left_out = residuals / (1 - np.minimum(leverage, 0.8)).transpose(0, 2, 1)
    in_order = left_out.transpose(1, 0, 2).reshape(-1, leads)[: len(signs)]
    shift = signs[-1] @ (coefficients[now, ..., 0].T + prior.coefficients)
    return shift, np.where(known, in_order, np.nan)


def _by_season(rows: Floats, years: int) -> Floats:
    padded = np.zeros((12 * years, rows.shape[1]))
    padded[: len(rows)] = rows
    return padded.reshape(years, 12, -1).transpose(1, 0, 2)
