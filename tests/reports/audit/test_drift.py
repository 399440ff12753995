import pandas as pd
import pytest

from hydromon.reports.audit.drift import find_drift
from tests.reports.audit.simulation import simulate


def river(station, heed=1.0, **options):
    models = {"combined": heed, "climatology": 0}
    return simulate(station, **{"origins": 120, "leads": 1, "heed": models} | options)


def flags(*rivers):
    return [(flag.station, flag.score) for flag in find_drift(pd.concat(rivers)).flags]


@pytest.fixture(scope="module")
def steady():
    return [river(f"S{seed}", seed=seed, dry=seed % 2) for seed in range(100)]


def test_a_hundred_steady_rivers_raise_no_flag(steady):
    assert flags(*steady) == []


def test_a_gauge_that_jumped_is_found_among_them(steady):
    found = flags(*steady, river("jumped", jump=97))
    assert ("jumped", "coverage") in found
    assert {station for station, _ in found} == {"jumped"}


def test_a_model_that_lost_its_skill_is_flagged_but_not_one_that_gained_it():
    good, bad = river("A"), river("A", heed=-0.5)
    late = good.month > "2010-01"
    assert ("A", "skill") in flags(good[~late], bad[late])
    assert flags(bad[~late], good[late]) == []


def test_the_order_of_rows_changes_nothing():
    pairs = river("A", jump=97)
    shuffled = pairs.sample(frac=1, random_state=0)
    assert find_drift(shuffled) == find_drift(pairs)


def test_a_short_record_is_not_tested():
    drift = find_drift(pd.concat([river("A"), river("B", origins=40, jump=20)]))
    assert (drift.series, drift.tested, drift.flags) == (2, 1, [])
