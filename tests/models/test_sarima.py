import numpy as np
import pytest
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.statespace.sarimax import SARIMAX

from hydromon.errors import InputError, TooShortError
from hydromon.models import fit

AIRLINE = {"transform": "log", "order": (1, 0, 1), "seasonal_order": (0, 1, 1)}


@pytest.fixture
def river(rivers):
    return rivers["26100000"].dropna()


def test_the_known_likelihood(river):
    summary = fit(river, "sarima", **AIRLINE).summary
    assert summary["loglik"] == pytest.approx(243.96, abs=0.005)
    assert (summary["order"], summary["seasonal_order"]) == ([1, 0, 1], [0, 1, 1])
    assert (
        list(summary["coefficients"]) == list(summary["standard_errors"]) == ["ar1", "ma1", "sma1"]
    )


def test_intervals_and_residuals_agree_with_statsmodels_on_a_grown_history(river):
    options = {**AIRLINE, "seasonal_order": (1, 0, 0, 12)}
    fitted = fit(river.iloc[:-30], "sarima", **options)
    summary = fitted.summary
    *coefficients, mean = summary["coefficients"].values()
    model = SARIMAX(np.log(river.to_numpy()) - mean, order=(1, 0, 1), seasonal_order=(1, 0, 0, 12))
    theirs = model.filter([*coefficients, summary["variance"]], cov_type="none")
    expected = np.exp(theirs.get_forecast(12).conf_int(alpha=0.1) + mean)
    np.testing.assert_allclose(fitted.forecast(history=river)[["q5", "q95"]], expected, rtol=1e-6)
    test = acorr_ljungbox(theirs.standardized_forecasts_error[0, :-30], [24], model_df=3)
    assert summary["ljung_box"]["statistic"] == pytest.approx(test["lb_stat"].item(), rel=1e-4)


def test_what_is_left_open_is_searched_for(river):
    summary = fit(river, "sarima", order=(1, 0, 0)).summary
    assert summary["order"] == [1, 0, 0]
    assert summary["seasonal_order"][1] == 1
    assert summary["models_tried"] > 1


def test_the_grid_and_its_significance_rule(river):
    options = {"transform": "log", "d": 0, "seasonal_d": 1}
    stepwise = fit(river.iloc[:240], "sarima", **options).summary
    grid = fit(river.iloc[:240], "sarima", search="grid", **options).summary
    strict = fit(river.iloc[:240], "sarima", search="grid", significant=True, **options).summary
    assert grid["models_tried"] == 256
    assert grid["aicc"] <= min(stepwise["aicc"], strict["aicc"]) + 0.1
    errors = strict["standard_errors"]
    assert all(abs(value) > 1.96 * errors[name] for name, value in strict["coefficients"].items())


def test_contradictory_differences_are_refused(river):
    with pytest.raises(InputError, match="contradicts"):
        fit(river, "sarima", order=(1, 0, 1), d=1)


def test_long_lags_need_a_long_record(river):
    with pytest.raises(TooShortError, match="with these orders"):
        fit(river.iloc[:48], "sarima", seasonal_order=(3, 1, 0))
