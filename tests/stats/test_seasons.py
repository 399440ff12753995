import numpy as np
import pandas as pd
import pytest

from hydromon.stats.seasons import past_seasons, season_value, volume_hm3
from hydromon.variables import VARIABLES

FLOW, RAIN = VARIABLES["flow"], VARIABLES["rain"]


def month(text):
    return pd.Period(text).ordinal


def test_flow_is_weighted_by_the_months_lengths_and_rain_is_summed():
    values = np.array([[0.0, 90.0, 0.0]] * 2)
    firsts = [month("1963-01"), month("2024-01")]
    np.testing.assert_allclose(season_value(values, firsts, FLOW), [28, 90 * 29 / 91])
    np.testing.assert_allclose(season_value(values + 1, firsts[0], RAIN), [93, 93])


def test_a_cubic_metre_a_second_is_31_and_a_half_cubic_hectometres_a_year():
    assert volume_hm3(1, month("2023-01"), 12) == pytest.approx(31.536)


def test_past_seasons_are_whole_and_over_before_the_first_month():
    values = np.arange(72.0)
    values[23] = np.nan
    found = past_seasons(values, month("2000-01"), month("2003-11"), 3, RAIN)
    assert found.tolist() == [10 + 11 + 12, 34 + 35 + 36]
    assert len(past_seasons(values[:2], month("2000-01"), month("2000-03"), 12, FLOW)) == 0
