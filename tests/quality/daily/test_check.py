import numpy as np
import pandas as pd
import pytest

import hydromon
from hydromon.errors import InputError

INDEXES = {
    "periods": pd.period_range("2021-01-15", periods=90, freq="D"),
    "dates": pd.date_range("2021-01-15", periods=90),
    "mornings": pd.date_range("2021-01-15 07:00", periods=90, tz="America/New_York"),
}


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_rows_line_up_with_days_that_are_shuffled_or_absent(made, index):
    days = pd.Series(made(days=90), index)
    days.iloc[[40, 60, 70]] = days.iloc[40] * 10, 9999, np.nan
    days = days.drop(index[20:25]).sample(frac=1, random_state=0)
    checked = hydromon.check(days)
    assert checked.index.equals(days.index)
    assert checked[checked.quality != "good"].T.to_dict("list") == {
        index[40]: ["suspect", "decimal-slip"],
        index[60]: ["bad", "sentinel"],
    }


def test_check_sees_across_the_end_of_a_month(flags):
    days = pd.Series(2.0, pd.date_range("2021-01-01", periods=59))
    days["2021-01-31"] = 11
    assert flags(days) == {}
    assert hydromon.check(days).test["2021-01-31"] == "spike"


def test_the_variable_chooses_the_tests():
    days = pd.Series([5, -3, 4], pd.date_range("2021-01-01", periods=3))
    assert hydromon.check(days).quality.tolist() == ["good", "bad", "good"]
    assert hydromon.check(days, variable="stage").quality.tolist() == ["good"] * 3


def test_one_date_a_month_is_monthly_and_one_daily_period_is_a_day():
    months = pd.Series([5.0, 6.0], pd.to_datetime(["2021-01-31", "2021-02-01"]))
    assert hydromon.check(months).index.equals(pd.period_range("2021-01", "2021-02", freq="M"))
    day = pd.Series([5.0], pd.period_range("2021-01-31", periods=1, freq="D"))
    assert hydromon.check(day).index.equals(day.index)


@pytest.mark.parametrize(
    ("dates", "values", "complaint"),
    [
        (["2021-01-01 00:00", "2021-01-01 12:00"], [1, 2], "more than one value for 2021-01-01"),
        (["2021-01-02", "2021-01-02"], [1, 2], "more than one value for 2021-01-02"),
        (["2021-01-01", "2021-01-02", None], [1, 2, 3], "missing date"),
        (["2021-01-01", "2021-01-02"], ["high", "low"], "must hold numbers"),
    ],
)
def test_what_is_not_a_daily_series_is_refused(dates, values, complaint):
    with pytest.raises(InputError, match=complaint):
        hydromon.check(pd.Series(values, pd.to_datetime(dates)))
