import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.stats import diagnostic, oneway, stattools
from statsmodels.tsa.stattools import acf, pacf

from hydromon.errors import InputError
from hydromon.stats import portmanteau, residuals
from hydromon.stats.correlation import autocorrelations, partial_autocorrelations, periodogram


def noise(seed=0, n=360):
    return np.random.default_rng(seed).normal(size=n)


PERSISTENT = signal.lfilter([1], [1, -0.2], noise())


def test_correlations_agree_with_statsmodels():
    assert autocorrelations(PERSISTENT, 30) == pytest.approx(acf(PERSISTENT, nlags=30)[1:])
    theirs = pacf(PERSISTENT, nlags=30, method="ywm")[1:]
    assert partial_autocorrelations(PERSISTENT, 30) == pytest.approx(theirs)


@pytest.mark.parametrize("n", [359, 360])
def test_periodogram_agrees_with_scipy(n):
    frequencies, power = signal.periodogram(PERSISTENT[:n])
    ours = periodogram(PERSISTENT[:n])
    assert ours[0] == pytest.approx(frequencies[1:])
    assert ours[1] == pytest.approx(power[1:] / power.sum())


def test_portmanteau_tests_agree_with_statsmodels():
    theirs = diagnostic.acorr_ljungbox(PERSISTENT, [24], boxpierce=True, model_df=3).iloc[0]
    ljung = portmanteau.ljung_box(PERSISTENT, coefficients=3)
    pierce = portmanteau.box_pierce(PERSISTENT, coefficients=3)
    ours = [ljung.statistic, ljung.p_value, pierce.statistic, pierce.p_value]
    assert ours == pytest.approx(theirs.tolist())


def test_jarque_bera_and_levene_agree_with_statsmodels():
    normality = residuals.jarque_bera(PERSISTENT)
    theirs = stattools.jarque_bera(PERSISTENT)
    assert (normality.statistic, normality.p_value) == pytest.approx((theirs[0], theirs[1]))
    years = PERSISTENT.reshape(-1, 12)
    spread = oneway.test_scale_oneway(list(years.T), method="equal", center="median")
    assert residuals.levene(years).p_value == pytest.approx(spread.pvalue)


def test_shapiro_wilk_gives_the_original_papers_example():
    weights = np.array([148, 154, 158, 160, 161, 162, 166, 170, 182, 195, 236, np.nan])
    outcome = residuals.shapiro_wilk(weights)
    assert outcome.statistic == pytest.approx(0.79, abs=0.005)
    assert outcome.rejects


def test_cumulative_periodogram_test_is_close_to_scipys_kolmogorov_smirnov():
    cumulative = signal.periodogram(PERSISTENT)[1][1:].cumsum()
    theirs = stats.kstest(cumulative[:-1] / cumulative[-1], "uniform")
    assert residuals.bartlett(PERSISTENT).statistic == pytest.approx(theirs.statistic, abs=0.006)


@pytest.mark.parametrize(
    "test", [portmanteau.ljung_box, portmanteau.box_pierce, residuals.bartlett]
)
def test_independence_tests_keep_their_level_beside_gaps_and_find_a_cycle(test):
    gaps = np.where((np.arange(360) % 100) < 10, np.nan, 0)
    assert 0.005 < np.mean([test(noise(seed) + gaps).rejects for seed in range(300)]) < 0.09
    assert test(noise() + gaps + np.sin(np.arange(360) / 2)).rejects


@pytest.mark.parametrize(
    "test",
    [portmanteau.ljung_box, residuals.shapiro_wilk, residuals.jarque_bera, residuals.bartlett],
)
def test_constant_residuals_are_refused(test):
    with pytest.raises(InputError, match="vary"):
        test(np.zeros(100))
