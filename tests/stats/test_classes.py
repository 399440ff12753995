import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hydromon.stats.classes import (
    CLASSES,
    CUTS,
    exceeded,
    lean_of,
    monthly_normals,
    normal_of,
    probability_below,
    rank_of,
)
from hydromon.stats.series import LEVELS


def years(first, last):
    """A record in which each value is its own year."""
    months = pd.period_range(f"{first}-01", f"{last}-12", freq="M")
    return pd.Series(months.year.astype(float), index=months)


@pytest.mark.parametrize("count", range(10, 41))
def test_each_year_gets_the_class_of_its_weibull_position(count):
    sample = np.random.default_rng(count).lognormal(size=count)
    normal = normal_of(sample)
    for rank, value in enumerate(np.sort(sample), start=1):
        cuts_passed = sum(100 * rank > percent * (count + 1) for percent in (10, 25, 75, 90))
        assert normal.classify(value) == CLASSES[cuts_passed]
    assert normal.bounds == pytest.approx(np.quantile(sample, CUTS, method="weibull"))
    assert normal.shares == pytest.approx([0.1, 0.15, 0.5, 0.15, 0.1])


def test_zero_is_normal_in_a_month_that_is_usually_dry():
    normal = normal_of(np.array([0.0] * 24 + [1, 2, 3, 4, 5, 6]))
    assert normal.classify(0) == "normal"
    assert normal.classify(6) == "much_above"
    assert normal.shares[:3] == pytest.approx([0, 0, 24 / 31])


def test_a_constant_record_makes_any_other_value_extreme():
    normal = normal_of(np.full(20, 5.0))
    assert [normal.classify(x) for x in (4.9, 5, 5.1)] == ["much_below", "normal", "much_above"]


def test_normals_use_only_the_reference_years():
    normals = monthly_normals(years(1950, 2024))
    assert (normals.years, normals.whole_record) == ((1991, 2020), False)
    assert normals.by_month[7].mean == pytest.approx(2005.5)
    assert not normals.uneven


def test_the_whole_record_stands_in_for_too_few_reference_years():
    normals = monthly_normals(years(1941, 1995))
    assert (normals.years, normals.whole_record) == ((1941, 1995), True)


def test_a_month_with_under_ten_years_is_not_ranked():
    record = years(2001, 2010)
    record["2004-03"] = np.nan
    assert set(monthly_normals(record).by_month) == set(range(1, 13)) - {3}
    assert monthly_normals(record[:0]).years is None


def test_ranks_count_from_both_ends_and_know_ties():
    sample = np.array([0.0, 0, 1, 2, 3, 4, 5, 6, 7, 8])
    top, bottom = rank_of(8, sample), rank_of(0, sample)
    assert (top.lowest, top.highest, top.count, top.tied) == (10, 1, 10, False)
    assert (bottom.lowest, bottom.highest, bottom.tied) == (1, 9, True)
    assert rank_of(8, sample[1:]) is None


def test_q90_is_the_flow_exceeded_nine_tenths_of_the_time():
    flows = np.arange(1.0, 100)
    assert (exceeded(flows, 90), exceeded(flows, 95)) == pytest.approx((10, 5))


def test_probabilities_follow_the_distribution_behind_the_quantiles():
    law = stats.lognorm(0.5, scale=100)
    values = np.linspace(1, 600, 200)
    found = probability_below(law.ppf(LEVELS), values, lower=0)
    errors = np.abs(found - law.cdf(values))
    in_tails = (values < law.ppf(LEVELS[0])) | (values > law.ppf(LEVELS[-1]))
    assert errors[~in_tails].max() < 0.005
    assert errors[in_tails].max() < LEVELS[0]


def test_nothing_falls_below_zero_but_zero_itself_has_a_chance():
    quantiles, zero = np.maximum(0, LEVELS - 0.4), np.zeros(1)
    assert probability_below(quantiles, zero, lower=0) == 0
    assert probability_below(quantiles, zero, lower=0, inclusive=True) == pytest.approx(0.4)


@given(
    st.lists(st.integers(0, 8), min_size=10, max_size=40),
    st.lists(st.integers(0, 12), min_size=len(LEVELS), max_size=len(LEVELS)),
)
def test_class_probabilities_are_a_distribution_whatever_the_ties(sample, quantiles):
    normal = normal_of(np.array(sample, dtype=float))
    found = normal.probabilities(np.sort(quantiles).astype(float), lower=0)
    for shares in (found, normal.shares):
        assert shares.min() >= 0
        assert shares.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("chances", "name", "chance"),
    [
        ((0.10, 0.15, 0.50, 0.15, 0.10), "no_lean", 0.50),
        ((0.15, 0.25, 0.45, 0.10, 0.05), "leans_below", 0.40),
        ((0.02, 0.08, 0.30, 0.30, 0.30), "likely_above", 0.60),
        ((0.20, 0.20, 0.22, 0.19, 0.19), "no_lean", 0.22),
    ],
)
def test_odds_lean_to_the_side_that_has_gained_on_the_usual_and_on_the_other(chances, name, chance):
    lean = lean_of(chances, (0.10, 0.15, 0.50, 0.15, 0.10))
    assert (lean.name, lean.chance) == (name, pytest.approx(chance))
