import pandas as pd
import pytest

from hydromon.reports.bulletin import latest_condition


def test_class_per_cent_and_rank(make):
    status = latest_condition(make.record(latest=100), "flow")
    assert (status.month, status.value, status.class_name) == (make.month, 100, "much_below")
    assert status.percent_of_normal == pytest.approx(40)
    assert (status.rank.lowest, status.rank.count) == (1, 31)


def test_the_reference_period_is_a_setting(make):
    status = latest_condition(make.record(latest=150), "flow", (1991, 2000))
    assert (status.class_name, status.percent_of_normal) == ("normal", 100)


def test_stage_and_always_dry_months_have_no_per_cent_of_normal(make):
    assert latest_condition(make.record(), "stage").percent_of_normal is None
    dry = latest_condition(make.record().assign(value=0.0), "rain")
    assert (dry.class_name, dry.percent_of_normal) == ("normal", None)


@pytest.mark.parametrize(("column", "mark"), [("origin", "filled"), ("quality", "bad")])
def test_fills_and_bad_values_count_for_nothing(make, column, mark):
    record, months = make.record(), [pd.Period("2000-11"), make.month]
    without = latest_condition(record.drop(months), "flow")
    record.loc[months, [column, "value"]] = [mark, 9999.0]
    assert latest_condition(record, "flow") == without
    assert without.month == make.month - 1


def test_short_and_empty_records(make):
    assert latest_condition(make.record(first="2015-01"), "flow").class_name is None
    assert latest_condition(make.record()[:0], "flow") is None
