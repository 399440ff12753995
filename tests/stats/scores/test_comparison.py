import math

import numpy as np
import pytest
import statsmodels.api as sm
import xarray as xr
from scipy.signal import lfilter
from scores.stats.statistical_tests import diebold_mariano

from hydromon.stats.scores.comparison import Comparison

ORIGINS = np.arange(120)


def losses(seed, count=120):
    """Two equally good forecasters, each with spells of good and bad luck."""
    shocks = np.random.default_rng(seed).normal(size=(2, count))
    return np.exp(0.5 * lfilter([0.8], [1, -0.6], shocks))


def test_skill_is_one_minus_the_ratio_of_losses_and_repeats():
    own, rival = losses(0)
    skill = Comparison.of(own / 2, rival, ORIGINS, 1).skill()
    assert skill.value == pytest.approx(1 - own.sum() / 2 / rival.sum())
    assert 0 < skill.low < skill.value < skill.high < 1
    assert skill == Comparison.of(own / 2, rival, ORIGINS, 1).skill()


def test_intervals_and_tests_hold_their_level_on_correlated_losses():
    comparisons = [Comparison.of(*losses(seed), ORIGINS, 1) for seed in range(500)]
    missed = [each.skill().positive or each.skill().negative for each in comparisons]
    rejected = [each.diebold_mariano()[1] < 0.05 for each in comparisons]
    assert 0.02 < np.mean(missed) < 0.08
    assert 0.02 < np.mean(rejected) < 0.08


def test_copies_of_a_station_do_not_narrow_the_interval():
    own, rival = losses(1)
    copies = Comparison.of(np.tile(own, 9), np.tile(rival, 9), np.tile(ORIGINS, 9), 1)
    assert copies.skill() == pytest.approx(Comparison.of(own, rival, ORIGINS, 1).skill())


def test_diebold_mariano_agrees_with_newey_west_in_statsmodels():
    own, rival = losses(2)
    statistic, _ = Comparison.of(own, rival, ORIGINS, 1).diebold_mariano()
    fit = sm.OLS(own - rival, np.ones(120)).fit(cov_type="HAC", cov_kwds={"maxlags": 29})
    assert statistic == pytest.approx(fit.tvalues[0] * math.sqrt(1 - 30 / 120))


def test_diebold_mariano_with_blocks_of_one_agrees_with_scores():
    own, rival = losses(3)
    differences = xr.DataArray([own - rival], {"lead": [1], "h": ("lead", [1])}, ["lead", "time"])
    theirs = diebold_mariano(differences, "lead", "h", method="HLN")
    statistic, _ = Comparison(own, rival, pairs=120, block=1).diebold_mariano()
    assert statistic == pytest.approx(theirs["dm_test_stat"].item())


@pytest.mark.parametrize(
    ("count", "lead", "known"),
    [(0, 1, 0), (11, 1, 0), (12, 1, 1), (23, 1, 1), (24, 12, 3), (24, 13, 1)],
)
def test_too_few_pairs_give_no_figure(count, lead, known):
    own, rival = losses(4)[:, :count]
    comparison = Comparison.of(own, rival, ORIGINS[:count], lead)
    assert np.isfinite(comparison.skill()).sum() == known
    assert math.isfinite(comparison.diebold_mariano()[1]) == (known == 3)


def test_faultless_forecasters():
    some, none = losses(5)[0], np.zeros(120)
    assert Comparison.of(none, some, ORIGINS, 1).skill() == (1, 1, 1)
    assert np.isnan(Comparison.of(some, none, ORIGINS, 1).skill()).all()
    assert np.isnan(Comparison.of(some, some, ORIGINS, 1).diebold_mariano()).all()
