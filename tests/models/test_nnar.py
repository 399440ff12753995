import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime

import hydromon
from hydromon.stats.neural_net import loss_and_gradient


def test_the_gradient_is_that_of_the_loss():
    rng = np.random.default_rng(0)
    problem = rng.normal(size=(30, 3)), rng.normal(size=30), 0.5
    weights = rng.normal(size=10 * (4 * 2 + 1))
    numeric = approx_fprime(weights, lambda at: loss_and_gradient(at, *problem)[0], 1e-6)
    assert loss_and_gradient(weights, *problem)[1] == pytest.approx(numeric, abs=1e-3)


def test_learns_a_rule_that_no_linear_model_can():
    noise = np.random.default_rng(1).normal(0, 0.2, 720)
    values = noise.copy()
    for month in range(1, 720):
        values[month] += 1 - 1.5 * abs(values[month - 1]) ** 0.8
    series = pd.Series(values, pd.period_range("1950-01", periods=720, freq="M"))

    def avoidable_error(model):
        fitted = hydromon.fit(series[:660], model, variable="stage")
        ahead = [fitted.forecast(1, history=series[:n])["mean"].iloc[0] for n in range(660, 720)]
        return np.mean((values[660:] - noise[660:] - ahead) ** 2)

    assert avoidable_error("nnar") < 0.5 * avoidable_error("harmonic")


def test_options_set_the_inputs(rivers):
    fitted = hydromon.fit(rivers["26100000"], "nnar", lags=3, seasonal_lags=2, hidden=2)
    assert fitted.summary["lags"] == [1, 2, 3, 12, 24]
