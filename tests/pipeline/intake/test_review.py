from datetime import date

import pytest

from hydromon.errors import InputError, NotFoundError
from hydromon.months import month_range
from hydromon.pipeline.intake.review import decide, enter_value
from hydromon.pipeline.record.assess import assess_stale
from hydromon.store.flags import open_flags
from hydromon.store.observations import revisions_of
from tests.support.fixtures import at
from tests.support.samples import deliver, observations, river

JUNE = date(2005, 6, 1)


@pytest.fixture
def slipped(work):
    flows = river()
    flows["2005-06"] *= 10
    deliver(work, {"a": flows})
    return flows


def june(work):
    return observations(work).loc[("a", "2005-06"), ["value", "quality", "test"]].tolist()


def flagged(work):
    with work.database.snapshot() as connection:
        return [flag.month for flag in open_flags(connection)]


def test_accepting_closes_the_flag_for_good(work, slipped):
    assert JUNE in flagged(work)
    decide(work, "accepted", "a", None, [JUNE], "a real flood")
    deliver(work, {"a": {"2012-01": 150}, "b": river(seed=1)})
    assess_stale(work)
    assert june(work) == [slipped["2005-06"], "good", "accepted by ana"]
    assert JUNE not in flagged(work)


def test_a_rejected_value_stays_visible(work, slipped):
    assert decide(work, "rejected", "a", None, month_range(JUNE, date(2005, 8, 1)), "silt") == 3
    assert june(work) == [slipped["2005-06"], "bad", "rejected by ana"]
    assert JUNE not in flagged(work)


def test_a_correction_records_who_and_why(work, slipped):
    enter_value(at(work, 2024, 7, 1, who="rui"), "a", None, JUNE, 55.5, "decimal slip")
    assert june(work) == [55.5, "good", "corrected by rui"]
    with work.database.snapshot() as connection:
        [change] = revisions_of(connection, "a")
    assert (change.who, change.why, change.before) == ("rui", "decimal slip", slipped["2005-06"])


def test_a_correction_outlives_the_same_fault_but_not_a_new_value(work, slipped):
    enter_value(work, "a", None, JUNE, 55.5, "decimal slip")
    deliver(work, {"a": slipped["2005-01":]})
    assert june(work)[0] == 55.5
    deliver(work, {"a": {"2005-06": 56}})
    assert june(work) == [56, "good", ""]


def test_a_missing_value_can_be_typed_in(work, slipped):
    enter_value(work, "a", None, date(2012, 1, 1), 1.234, "by telephone")
    assert observations(work).loc[("a", "2012-01"), "value"] == 1.234


def test_rulings_that_make_no_sense_are_refused(work):
    deliver(work, {"a": {"2005-06": -4}})
    with pytest.raises(InputError, match="cannot be a month's flow"):
        decide(work, "accepted", "a", None, [JUNE], "looks fine")
    with pytest.raises(InputError, match="cannot be a month's flow"):
        enter_value(work, "a", None, JUNE, float("nan"), "unknown")
    with pytest.raises(InputError, match="say why"):
        decide(work, "rejected", "a", None, [JUNE], " ")
    with pytest.raises(NotFoundError, match="no observed flow in 2006-06"):
        decide(work, "rejected", "a", None, [date(2006, 6, 1)], "odd")
    with pytest.raises(NotFoundError, match="no station 'z'"):
        decide(work, "rejected", "z", None, [JUNE], "odd")
    assert flagged(work) == [JUNE]
