import numpy as np
import pandas as pd
import pytest
from standard_precip.spi import SPI

from hydromon.stats.drought import grade_of, standardised


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("scale", [3, 6, 12])
def test_the_index_agrees_with_standard_precip(rivers, scale):
    river = rivers["56994500"].dropna()[-360:]
    table = pd.DataFrame(
        {"date": pd.date_range("1980-01", periods=360, freq="MS"), "x": river.array}
    )
    theirs = SPI().calculate(table, "date", "x", scale=scale, fit_type="mle", dist_type="gam")
    expected = theirs.iloc[:, -1].to_numpy().clip(-3.09, 3.09)
    assert standardised(river.to_numpy(), scale) == pytest.approx(expected, abs=0.02, nan_ok=True)


def test_no_rain_is_no_drought_in_a_season_that_is_mostly_dry():
    rain = np.random.default_rng(0).gamma(2, 40, (30, 12))
    rain[8:, 5:8] = 0
    assert grade_of(standardised(rain.ravel(), 3)[-5]) is None


def test_a_gap_or_a_short_record_gives_no_index():
    rain = np.random.default_rng(0).gamma(2, 40, 360)
    rain[-2] = np.nan
    assert np.isnan(standardised(rain, 3)[-3:]).tolist() == [False, True, True]
    assert np.isnan(standardised(rain[:200], 3)).all()


def test_grades_begin_at_the_monitors_percentiles():
    indices = (0, -0.53, -0.85, -1.29, -1.65, -2.06)
    assert [grade_of(each) for each in indices] == [None, "S0", "S1", "S2", "S3", "S4"]
