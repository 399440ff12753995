from dataclasses import replace
from datetime import date

import pytest

from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.record import assess, history
from hydromon.store.assessments import last_assessed
from hydromon.store.stations import find_series
from tests.support.samples import deliver, observations, river
from tests.support.unattended import quick


@pytest.fixture
def work(new_work):
    work = new_work(quick())
    deliver(work, {"a": river("2007-01")})
    deliver(work, {"b": river("2007-01", seed=1), "late": river("2007-01", "2011-09", seed=2)})
    return work


@pytest.fixture
def checked(monkeypatch, work):
    """The length of each record that is checked from now on."""
    calls, check = [], history.examine

    def watched(panel):
        calls.append(len(panel.values))
        return check(panel)

    monkeypatch.setattr(history, "examine", watched)
    return calls


def test_a_run_checks_again_only_the_series_that_has_gained_neighbours(work, checked):
    run_month(replace(work, checks={}))
    assert checked == [60]


def test_an_earlier_month_is_checked_on_its_own_cut(work, checked):
    run_month(work)
    checked.clear()
    run_month(work, date(2010, 6, 1))
    assert checked == [42, 42, 42]


def test_a_revision_is_checked_afresh(work):
    run_month(work)
    deliver(work, {"a": {"2009-05": -999.5}})
    assert observations(work).loc[("a", "2009-05"), "quality"] == "bad"


def test_in_a_large_network_a_delivery_keeps_its_neighbours_until_the_round(work, monkeypatch):
    def neighbours():
        with work.database.snapshot() as connection:
            [series] = find_series(connection, stations=["b"])
            return last_assessed(connection, [series])[series.id].neighbours

    monkeypatch.setattr(assess, "LARGE_NETWORK", 2)
    deliver(work, {"new": river("2007-01", seed=3)})
    deliver(work, {"b": {"2012-01": 100 * river("2007-01", "2012-01", seed=1).iloc[-1]}})
    assert neighbours() == ["a", "late"]
    assert observations(work).loc[("b", "2012-01"), "quality"] == "suspect"
    assess.assess_stale(work)
    assert neighbours() == ["a", "late", "new"]
