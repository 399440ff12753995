import numpy as np
import pandas as pd
import pytest

import hydromon
from tests.support.samples import river


@pytest.mark.parametrize("model", ["combined", "periodic", "sarima", "ssa"])
def test_a_first_flood_leaves_the_next_month_wide_open(model):
    months = pd.period_range("1990-01", periods=240, freq="M")
    first = hydromon.fit(pd.Series([0.0] * 238 + [1, 158], months), model).forecast().iloc[0]
    assert first["q5"] < 1
    assert first["q50"] <= 158 < first["q95"]


def test_a_river_that_has_just_dried_may_stay_dry_or_not():
    flows = river()
    flows.iloc[-1] = 0
    first = hydromon.fit(flows).forecast().iloc[0]
    assert first["q25"] == 0 < first["q75"]


def test_a_river_that_always_returns_in_that_month_is_expected_to():
    flows = river("1970-01", "2011-09").mask(lambda each: each.index.month == 9, 0)
    assert hydromon.fit(flows, "periodic").forecast()["q10"].iloc[0] > 0


def test_two_years_give_ranges_that_hold(rivers):
    held = []
    for _, flows in rivers.items():
        for year in range(1975, 2010, 4):
            known, coming = flows[str(year) : str(year + 1)], flows[str(year + 2)]
            if known.notna().all():
                table = hydromon.fit(known, "climatology").forecast()
                held += list(coming.between(table["q5"], table["q95"])[coming.notna()])
    assert len(held) > 500
    assert 0.8 <= np.mean(held) <= 0.95
