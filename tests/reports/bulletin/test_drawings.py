from datetime import date

import numpy as np
import pytest

from hydromon.levels import Level
from hydromon.reports.bulletin.fan import fan_of
from hydromon.reports.bulletin.hydrograph import hydrograph_of
from hydromon.reports.bulletin.profile import profile_of
from hydromon.stats.indicators import Daily
from hydromon.stats.usual_days import RecentDays, recent_days


@pytest.fixture
def assessed(make):
    return lambda **fields: profile_of(make.entry(**fields), "a", make.month, (1991, 2020))


def test_the_fan_opens_from_the_last_value_and_the_line_breaks_at_a_gap(make, assessed):
    fan = fan_of(assessed(record=make.record().drop(make.month - 4)))
    assert fan.lines["observed"].count("M") == 2
    last_point = fan.lines["observed"].split()[-1]
    assert fan.lines["median"].startswith(f"M{last_point} ")
    assert fan.bands["range95"].startswith(f"M{last_point} ")
    assert fan.frame.months[-1] == make.month + 12


def test_the_axis_holds_the_data_but_not_a_rejected_value_or_a_wild_model(make, assessed):
    record = make.record()
    record.loc[make.month - 2, ["quality", "value"]] = ["bad", 1e6]
    fan = fan_of(assessed(record=record, low_threshold=50, high_threshold=5000))
    assert list(fan.frame.ticks) == [0, 100, 200, 300, 400, 500, 600]
    assert (fan.frame.y(150), fan.frame.y_inside(1e6)) == (75, 0)
    assert [limit.name for limit in fan.limits] == ["Q90", "low"]


@pytest.mark.parametrize(("variable", "value"), [("flow", 0.0), ("flow", 1e-5), ("stage", -40.0)])
def test_a_constant_record_still_has_an_axis(make, assessed, variable, value):
    record = make.record().assign(value=value)
    frame = fan_of(assessed(variable=variable, record=record, forecasts={})).frame
    assert 0 <= frame.y(value) <= 100


def test_the_hydrograph_breaks_at_a_gap_and_holds_its_levels(assessed):
    values = np.linspace(100, 200, 366)
    values[100:110] = np.nan
    recent = RecentDays(date(2020, 12, 31), values, np.tile([90.0, 120, 180, 240], (74, 1)))
    levels = [Level("Flood", "high", 400), Level("Alert", "high", 395)]
    drawn = hydrograph_of(assessed(recent_days=recent, levels=levels))
    assert drawn.days.count("M") == 2
    assert drawn.last_day == date(2021, 12, 31)
    assert [(rule.name, rule.y, rule.has_room) for rule in drawn.rules] == [
        ("Flood", 0, True),
        ("Alert", 1.25, False),
    ]
    assert list(drawn.bands) == ["usual80", "usual50"]
    assert hydrograph_of(assessed()) is None


def test_the_usual_range_of_days_is_that_of_earlier_years_alone():
    days = np.repeat(np.arange(1.0, 13), 365)
    days[-366:] = 1000
    usual = recent_days(Daily(date(2000, 1, 1), days)).usual
    assert usual[10].tolist() == [2, 3, 9, 10]
