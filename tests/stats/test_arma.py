"""The compiled likelihood, filter and search, against statsmodels and against known truth."""

import os
import shutil
import subprocess
import sys
from itertools import product

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from scipy.stats import multivariate_normal
from statsmodels.tsa.statespace.sarimax import SARIMAX

from hydromon.stats import arma_kernel
from hydromon.stats.arma import Order
from hydromon.stats.arma_search import choose_differences, search_arima

MONTHLY = [(0, 0, 0), (1, 0, 0), (0, 1, 2), (1, 0, 1), (3, 0, 2), (2, 1, 1), (0, 2, 1)]
SEASONAL = [(0, 0, 0), (1, 0, 1), (0, 1, 1), (2, 1, 0), (1, 1, 2)]
GAPS = [20, 21, 22, 23, 70, 82, 94, 150, -2]


@pytest.fixture(scope="module")
def logs(rivers):
    return np.log(rivers["57170000"].dropna().to_numpy()[:200])


def fixed(values, order):
    ranges = [range(size, size + 1) for size in order.sizes]
    return search_arima(values, order.d, order.seasonal_d, ranges)


def oracle(values, order, **options):
    return SARIMAX(values, order=order[:3], seasonal_order=(*order[3:], 12), **options)


def parameters(model):
    return [*model.coefficients, model.variance]


@pytest.mark.parametrize(("monthly", "seasonal"), list(product(MONTHLY, SEASONAL)), ids=str)
def test_likelihood_and_forecasts(logs, monthly, seasonal):
    order = Order(*monthly, *seasonal)
    fit = fixed(logs, order)
    centred, model = logs - fit.model.mean, fit.model
    differenced = oracle(centred, order, simple_differencing=True)
    theirs = differenced.filter(parameters(model), cov_type="none")
    # Beside a unit root statsmodels itself loses digits: see the next test.
    tolerance = 5e-3 if (order.seasonal_p, order.seasonal_d) == (1, 0) else 1e-4
    assert fit.loglik == pytest.approx(theirs.llf, abs=tolerance)
    if order.lost:
        assert fit.aicc == pytest.approx(theirs.aicc, abs=2 * tolerance)
    levels = oracle(centred, order).filter(parameters(model), cov_type="none").get_forecast(30)
    path, variances = model.forecast(logs, 30)
    np.testing.assert_allclose(path - model.mean, levels.predicted_mean, atol=1e-3)
    np.testing.assert_allclose(variances, levels.var_pred_mean, rtol=max(tolerance, 1e-3))


def test_the_likelihood_beside_a_unit_root_is_that_of_the_full_covariance(logs):
    fit = fixed(logs, Order(0, 2, 1, 1, 0, 1))
    ma, sar, sma = fit.model.coefficients
    assert sar > 0.999

    def yearly(lag):
        later = (1 + sar * sma) * (sar + sma) * sar ** (abs(lag) // 12 - 1)
        return (lag % 12 == 0) * np.where(lag, later, 1 + 2 * sar * sma + sma**2) / (1 - sar**2)

    lags = toeplitz(np.arange(len(logs) - 2))
    covariance = (1 + ma**2) * yearly(lags) + ma * (yearly(lags - 1) + yearly(lags + 1))
    dense = multivariate_normal(cov=fit.model.variance * covariance).logpdf(np.diff(logs, 2))
    assert fit.loglik == pytest.approx(dense, abs=1e-5)


@pytest.mark.parametrize(
    "order",
    [(2, 0, 1, 0, 0, 0), (1, 0, 0, 1, 0, 1), (1, 0, 1, 0, 1, 1), (0, 1, 2, 1, 1, 0)],
    ids=str,
)
def test_gaps_are_skipped_not_filled(logs, order):
    values, order = logs.copy(), Order(*order)
    values[GAPS] = np.nan
    fit = fixed(values, order)
    theirs = oracle(values - fit.model.mean, order).filter(parameters(fit.model), cov_type="none")
    assert fit.loglik == pytest.approx(theirs.llf, abs=0.01)
    path = fit.model.forecast(values, 12)[0] - fit.model.mean
    np.testing.assert_allclose(path, theirs.forecast(12), atol=1e-3)


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.ModelWarning")
@pytest.mark.filterwarnings("ignore:Non-")
@pytest.mark.parametrize(
    "order",
    [
        (1, 0, 0, 0, 1, 1),
        (1, 0, 1, 0, 1, 1),
        (0, 1, 1, 0, 1, 1),
        (3, 0, 0, 1, 1, 0),
        (0, 0, 3, 2, 1, 0),
        (2, 1, 0, 1, 0, 0),
        (1, 1, 1, 0, 0, 2),
        (2, 0, 1, 1, 1, 0),
    ],
    ids=str,
)
def test_the_peak_and_its_standard_errors(logs, order):
    fit = fixed(logs, Order(*order))
    model = oracle(logs, order, simple_differencing=True)
    assert fit.loglik > model.fit(disp=False, cov_type="none").llf - 0.005
    errors = model.filter(parameters(fit.model), cov_type="approx").bse[:-1]
    np.testing.assert_allclose(fit.standard_errors, errors, rtol=0.02)


def test_the_mean_has_a_standard_error(logs):
    fit = fixed(logs, Order(p=2))
    model = SARIMAX(logs, exog=np.ones(len(logs)), order=(2, 0, 0))
    errors = model.filter([fit.model.mean, *parameters(fit.model)], cov_type="approx").bse
    np.testing.assert_allclose(fit.standard_errors, errors[[1, 2, 0]], rtol=0.01)


@pytest.mark.parametrize("missing", [0.0, 0.4])
def test_the_search_finds_a_known_process(missing):
    rng = np.random.default_rng(0)
    values = lfilter([1], [1, -0.7], rng.normal(size=900))
    values[rng.random(900) < missing] = np.nan
    model = search_arima(values).model
    assert model.order == Order(p=1)
    assert [*model.coefficients, model.variance] == pytest.approx([0.7, 1], abs=0.08)


def test_the_significance_rule_passes_over_a_better_aicc():
    values = lfilter([1], [1, 0, -0.6], np.random.default_rng(0).normal(size=400))
    ranges = [range(3), range(1), range(1), range(1)]
    best = search_arima(values, ranges=ranges, exhaustive=True)
    strict = search_arima(values, ranges=ranges, exhaustive=True, significant=True)
    assert (best.model.order.p, best.significant) == (2, False)
    assert strict.significant
    assert strict.aicc > best.aicc


def test_differences_are_taken_only_where_needed(logs):
    noise = np.random.default_rng(0).normal(size=900)
    assert choose_differences(noise) == (0, 0)
    assert choose_differences(noise.cumsum()) == (1, 0)
    assert choose_differences(logs) == (0, 1)


def test_the_kernel_compiles_with_nowhere_to_cache(tmp_path):
    shutil.copy(arma_kernel.__file__, tmp_path)
    # A file where each folder should be stops root too, as permissions would not.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    script = (
        "import arma_kernel, numpy\n"
        "print(arma_kernel.impulse_response(numpy.array([0, 0.5]), numpy.ones(1), 3))"
    )
    result = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env={**os.environ, **folders, "NUMBA_OPT": "0"},
        capture_output=True,
        text=True,
    )
    assert result.stdout.split() == ["[1.", "0.5", "0.25]"], result.stderr
    assert not list(tmp_path.rglob("*.nbi"))
