"""Tests that a model's residuals are uncorrelated. Every fit runs one, so they load quickly."""

import numpy as np

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.stats.correlation import autocorrelations
from hydromon.stats.series import Floats
from hydromon.stats.significance import Significance, usable_sample
from hydromon.stats.special import chdtrc


def ljung_box(residuals: Floats, *, lags: int = 24, coefficients: int = 0) -> Significance:
    """Test for autocorrelation up to `lags`, in a model with that many ARMA `coefficients`."""
    n = len(usable_sample(residuals, lags + 2))
    weights = n * (n + 2) / (n - np.arange(1, lags + 1))
    return _portmanteau(residuals, weights, coefficients)


def box_pierce(residuals: Floats, *, lags: int = 24, coefficients: int = 0) -> Significance:
    """The Ljung-Box test without its correction for small samples."""
    n = len(usable_sample(residuals, lags + 2))
    return _portmanteau(residuals, np.full(lags, float(n)), coefficients)


def _portmanteau(residuals: Floats, weights: Floats, coefficients: int) -> Significance:
    lags = len(weights)
    if lags <= coefficients:
        raise InputError(
            Message(
                "the test needs more lags than the model's %(coefficients)s coefficients",
                coefficients=coefficients,
            )
        )
    statistic = float(weights @ autocorrelations(residuals, lags) ** 2)
    return Significance(statistic, float(chdtrc(lags - coefficients, statistic)))
