"""Closing a station, leaving it out of bulletins, and removing one."""

import pytest

from hydromon.errors import InputError, NotFoundError
from hydromon.operations.status import read_status
from hydromon.pipeline.intake.removal import remove_station
from hydromon.pipeline.intake.stations import add_station, edit_station
from hydromon.pipeline.monthly_round import run_month
from tests.support.samples import deliver, deliveries, forecasts, observations, stations
from tests.support.unattended import editions, flows, quick, run_pass


@pytest.fixture
def work(new_work):
    work = new_work(quick())
    deliver(work, {"a": flows("2024-05"), "zeta": flows("2024-02", 1)})
    return work


def bulletin(work):
    return next(e for e in run_month(work).publication.files if e.suffix == ".html").read_text()


def test_a_closed_station_is_not_late_forecast_or_published_until_it_is_reopened(work):
    edit_station(work, "zeta", {"status": "closed"})
    assert not read_status(work.installation, work.now).problems
    assert "zeta" not in bulletin(work)
    assert set(forecasts(work)["station"]) == {"a"}
    assert "zeta" in observations(work).index
    deliver(work, {"zeta": flows("2024-03", 1)})
    assert "zeta" not in bulletin(work)
    edit_station(work, "zeta", {"status": "open"})
    assert "zeta was added." in bulletin(work)


def test_one_that_is_left_out_is_forecast_but_not_awaited(work):
    edit_station(work, "zeta", {"in_bulletin": False})
    run_pass(work, 2024, 6, 3, 12, only=["bulletin"])
    assert editions(work) == ["2024-05 r1"]
    assert set(forecasts(work)["station"]) == {"a", "zeta"}
    assert "zeta" not in bulletin(work)


def test_a_long_silent_station_takes_no_page_and_has_no_count_of_months(work):
    deliver(work, {"old": flows("2020-12", 2)})
    page = bulletin(work)
    assert "Last observed in December 2020." in page
    assert page.count('<section class="station') == 2


def test_a_removed_station_is_gone_but_its_file_is_not(work):
    assert remove_station(work, "zeta", "a column of totals") == len(flows("2024-02"))
    assert list(stations(work)) == ["a"]
    assert "zeta" not in observations(work).index
    assert len(deliveries(work)) == 1
    with pytest.raises(NotFoundError):
        remove_station(work, "zeta", "again")
    add_station(work, "zeta", {})
    assert set(observations(work).loc["zeta", "test"]) == {"rejected by ana"}


def test_a_new_file_brings_a_removed_station_back_and_says_so(work):
    remove_station(work, "zeta", "a mistake")
    assert deliver(work, {"zeta": {"2024-05": 70.0}}).new_stations == ["zeta"]
    assert observations(work).loc[("zeta", "2024-05"), "quality"] == "good"


def test_one_with_an_alias_is_not_removed(work):
    edit_station(work, "a", {"aliases": "zeta"})
    with pytest.raises(InputError, match="has aliases"):
        remove_station(work, "a", "a mistake")
