import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from hydromon.stats.scores import change


def test_without_persistence_the_mean_test_is_students():
    before, after = np.tile([0.0, 2.0], 30), np.tile([0.5, 2.5], 12)
    expected = stats.ttest_ind(after, before, alternative="greater").pvalue
    assert change.mean_rose(before, after) == pytest.approx(expected)


def test_without_persistence_the_rate_test_is_fishers():
    before, after = np.tile([1.0, 0, 0, 0, 0, 0], 10), np.tile([1.0, 0], 12)
    assert change.rate_rose(before, after) == pytest.approx(stats.hypergeom.sf(11, 84, 22, 24))


def test_spells_are_not_taken_for_change():
    series = lfilter([0.6], [1, -0.8], np.random.default_rng(0).normal(size=(400, 120)))
    assert np.mean([change.mean_rose(x[:96], x[96:]) < 0.05 for x in series]) < 0.08
    assert (
        np.mean([change.rate_rose(1.0 * (x[:96] > 1), 1.0 * (x[96:] > 1)) < 0.05 for x in series])
        < 0.08
    )


def test_constant_scores():
    assert change.mean_rose(np.zeros(30), np.zeros(30)) == 1
    assert change.mean_rose(np.zeros(30), np.ones(30)) == 0
    assert change.rate_rose(np.zeros(30), np.zeros(30)) == 1


def test_a_small_p_value_stands_alone_but_not_among_many():
    assert change.discoveries(np.array([0.01])) == [True]
    assert not any(change.discoveries(np.linspace(0.01, 1, 100)))
    assert change.discoveries(np.array([])) == []
