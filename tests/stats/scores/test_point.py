import math

import hydroeval
import numpy as np
import pytest
import xarray as xr
from scipy import stats
from scores import continuous

from hydromon.stats.scores import point

SCORES = [point.bias, point.percent_bias, point.mae, point.rmse]
SCORES += [point.nse, point.pearson_r, point.kge, point.willmott_d]


@pytest.fixture(scope="module")
def flows(rivers):
    """Last year's flow as the forecast of this year's."""
    observed = rivers["56994500"].dropna().to_numpy()
    return 0.9 * observed[:-12], observed[12:]


@pytest.mark.parametrize(
    ("ours", "theirs", "sign"),
    [
        (point.bias, continuous.additive_bias, -1),
        (point.percent_bias, continuous.pbias, -1),
        (point.mae, continuous.mae, 1),
        (point.rmse, continuous.rmse, 1),
        (point.nse, continuous.nse, 1),
        (point.kge, continuous.kge, 1),
    ],
)
def test_agrees_with_scores(flows, ours, theirs, sign):
    assert ours(*flows) == pytest.approx(sign * float(theirs(*map(xr.DataArray, flows))))


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (point.percent_bias, hydroeval.pbias),
        (point.rmse, hydroeval.rmse),
        (point.nse, hydroeval.nse),
        (point.kge, hydroeval.kge),
    ],
)
def test_agrees_with_hydroeval(flows, ours, theirs):
    assert ours(*flows) == pytest.approx(hydroeval.evaluator(theirs, *flows).ravel()[0])


def test_correlation_agrees_with_scipy(flows):
    assert point.pearson_r(*flows) == pytest.approx(stats.pearsonr(*flows).statistic)


def test_worked_example():
    forecast, observed = np.array([1.0, 3.0, 3.0]), np.array([0.0, 2.0, 7.0])
    assert point.willmott_d(forecast, observed) == pytest.approx(1 - 18 / (25 + 1 + 16))


@pytest.mark.parametrize("score", SCORES)
def test_no_pairs_have_no_score(score):
    assert math.isnan(score(np.array([]), np.array([])))


@pytest.mark.parametrize("score", [point.nse, point.pearson_r, point.kge, point.willmott_d])
def test_a_constant_river_has_no_efficiency(score):
    assert math.isnan(score(np.arange(30.0), np.full(30, 0.1)))


def test_relative_difference_is_symmetric():
    assert point.relative_difference(90, 110) == -20
    assert point.relative_difference(110, 90) == 20
    assert point.relative_difference(0, 0) == 0


def test_ratings_change_at_moriasis_limits():
    efficiencies = (-1, 0.5, 0.51, 0.65, 0.66, 0.75, 0.76)
    assert [point.nse_rating(nse) for nse in efficiencies] == [0, 0, 1, 1, 2, 2, 3]
    biases = (25, -24, 15, 14, -10, 9)
    assert [point.percent_bias_rating(bias) for bias in biases] == [0, 1, 1, 2, 2, 3]
    assert math.isnan(point.nse_rating(math.nan))
    assert math.isnan(point.percent_bias_rating(math.nan))
