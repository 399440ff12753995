from datetime import date

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from hydromon.months import as_index, as_period, from_ordinal, month_of, ordinal


@given(st.dates(date(1700, 1, 1), date(2200, 12, 31)))
def test_a_month_is_the_same_as_a_date_a_period_and_an_ordinal(day):
    month, period = month_of(day), pd.Period(day, "M")
    assert as_period(month) == as_index([month])[0] == period
    assert ordinal(day) == ordinal(period) == period.ordinal
    assert from_ordinal(period.ordinal) == month_of(period) == month
