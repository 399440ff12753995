from datetime import date

import numpy as np

from hydromon.pipeline.record.cut_days import usable_days
from hydromon.store.day_records import DayRecord, DayState
from hydromon.variables import VARIABLES


def test_a_rain_counter_is_known_only_once_it_has_run_for_ten_days():
    first, origin = date(2012, 1, 1), date(2011, 12, 1)
    counter = DayRecord(first, np.arange(1.0, 32), np.full(31, DayState.SCREENED_OUT, np.int8))
    assert usable_days(counter, first, origin, 9, VARIABLES["rain"]).tolist() == [*range(1, 10)]
    assert np.isnan(usable_days(counter, first, origin, 10, VARIABLES["rain"])).all()
