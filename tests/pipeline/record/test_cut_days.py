from datetime import date

import numpy as np

from hydromon.pipeline.record.cut_days import usable_days
from hydromon.pipeline.record.cut_months import CutMonths
from hydromon.pipeline.record.settle import Said
from hydromon.readings import Reading, left_open
from hydromon.store.day_records import NO_DAYS

FIRST, ORIGIN = date(2012, 1, 1), date(2011, 12, 1)


def offered(reading, day):
    months = CutMonths(Said(reading.variable, {FIRST: [[reading]]}))
    return usable_days(NO_DAYS, months.after(ORIGIN, day), FIRST, ORIGIN, day)


def test_a_rain_counter_is_known_only_once_it_has_run_for_ten_days():
    counter = Reading("g", "rain", FIRST, days=tuple(np.arange(1.0, 32)))
    assert offered(counter, 9).tolist() == [*range(1, 10)]
    assert np.isnan(offered(counter, 10)).all()


def test_a_whole_months_value_dated_the_first_is_not_offered_as_a_day():
    assert np.isnan(offered(left_open(Reading("a", "flow", FIRST, 12.0)), 9)).all()
