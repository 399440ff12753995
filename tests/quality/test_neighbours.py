import numpy as np
import pandas as pd
import pytest

from hydromon import check, fill
from hydromon.errors import NotFoundError
from hydromon.quality import shortlist
from hydromon.quality.neighbours import LARGE_NETWORK


@pytest.fixture
def network(basin):
    """Fifteen basins of twenty stations, a0 to o19, each with weather of its own."""
    basins = [
        basin(stations=20, seed=seed).rename(columns=lambda name, to=letter: to + name[1:])
        for seed, letter in enumerate("abcdefghijklmno")
    ]
    return pd.concat(basins, axis=1)


def test_the_list_is_of_the_same_basin(network):
    for station, names in shortlist(network, list(network)).items():
        assert len(set(names) - {station}) == len(names) == 16
        assert {name[0] for name in names} == {station[0]}


def test_a_list_does_not_depend_on_who_else_was_asked_for(network):
    network["tie"] = network["a1"]
    together = shortlist(network, list(network))
    for station in list(network)[::10]:
        assert shortlist(network, [station]) == {station: together[station]}


@pytest.mark.parametrize("start", [100, 101, 102, 474])
def test_six_copied_months_bring_a_stranger_in(network, start):
    months = network.index[start : start + 6]
    network["k3"] *= 50
    network.loc[months, "a0"] = network.loc[months, "k3"]
    names = shortlist(network, ["a0"])["a0"]
    assert set(check(network["a0"], neighbours=network[names]).test[months]) == {"copied"}


def test_a_station_that_spans_the_gaps_is_preferred_to_closer_ones_that_do_not(network):
    network["far"] = network["a1"] * np.random.default_rng(0).lognormal(0, 0.3, 480)
    network.iloc[200:230, :20] = np.nan
    assert "far" in shortlist(network, ["a0"])["a0"]


def test_the_list_fills_as_the_whole_network_does(network):
    network.iloc[50:60, 0] = np.nan
    few = network[shortlist(network, ["a0"])["a0"]]
    expected = fill(network["a0"], neighbours=network)
    pd.testing.assert_frame_equal(fill(network["a0"], neighbours=few), expected)


@pytest.fixture(scope="module")
def national(basin):
    """Sixty basins of twenty stations, in no order: too many to compare every pair."""
    basins = [basin(stations=20, seed=seed).add_prefix(f"{seed} ") for seed in range(60)]
    return pd.concat(basins, axis=1).sample(frac=1, axis=1, random_state=0)


def test_a_large_network_finds_nearly_all_that_comparing_every_pair_does(national):
    assert national.shape[1] > LARGE_NETWORK
    found, best = (shortlist(national, list(national), exhaustive=each) for each in (False, True))
    shared = [len(set(found[station]) & set(best[station])) for station in national]
    assert np.mean(shared) > 15.5
    assert min(shared) >= 8
    for station in list(national)[::400]:
        assert shortlist(national, [station]) == {station: found[station]}


def test_a_copy_is_found_across_a_large_network(national):
    network, months = national.copy(), national.index[100:106]
    for number in range(20):
        network.loc[months, f"{number} s0"] = network.loc[months, f"{number + 30} s0"]
    found = shortlist(network, [f"{number} s0" for number in range(20)])
    assert all(f"{number + 30} s0" in found[f"{number} s0"] for number in range(20))


def test_a_small_network_offers_every_station_with_data(basin):
    network = basin(stations=3).assign(empty=np.nan)
    assert shortlist(network, ["s1"]) == {"s1": ["s0", "s2"]}
    assert shortlist(network.iloc[:0], ["s1"]) == {"s1": []}


def test_an_unknown_station_is_refused(basin):
    with pytest.raises(NotFoundError, match="no station 'x'"):
        shortlist(basin(), ["x"])
