import json
import math
from datetime import date

import pytest

from hydromon.pipeline.intake.fetch import Wanted, fetch, stop_fetching
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.record.exports import index_rows
from tests.support.fixtures import at, with_settings
from tests.support.open_servers import DAILY, NoaaServer, OnsServer, UsgsServer, psl_file
from tests.support.samples import (
    dated,
    days,
    deliver,
    deliveries,
    forecasts,
    observations,
    river,
    stations,
)
from tests.support.unattended import editions, quick

ONS, SITE = Wanted(service="ons"), "07374000"
USGS = Wanted([f"USGS-{SITE}"], "usgs")


def seasonal(day):
    return round(500 + 200 * math.cos(day.day_of_year / 58) + 7 * (day.year % 5), 2)


@pytest.fixture
def ons():
    with OnsServer() as server:
        server.add("GRFURN", "2023-01-01", "2024-06-13", seasonal)
        server.add("SFSOBR", "2023-01-01", "2024-06-13", seasonal, basin="SAO FRANCISCO")
        yield server


@pytest.fixture
def usgs():
    with UsgsServer() as server:
        server.add(SITE, "2023-01-01", "2024-06-14", seasonal)
        yield server


@pytest.fixture
def work(new_work, ons, usgs):
    return new_work(quick() + ons.settings() + usgs.settings(api_key="not-a-real-key"))


def test_two_steps_lead_from_nothing_to_the_reservoirs_bulletin(ons, work):
    ons.add("GRFURN", "2019-01-01", "2022-12-31", seasonal)
    assert not fetch(work, ONS).failed
    run_month(work)
    assert editions(work) == ["2024-05 r1"]
    assert set(forecasts(work).query("station == 'GRFURN'")["kind"]) == {"issued"}
    assert stations(work)["SFSOBR"].basin == "SAO FRANCISCO"


def test_of_a_rewritten_file_only_the_days_that_changed_are_stored(ons, work):
    fetch(work, ONS)
    ons.sent.clear()
    assert (fetch(work).deliveries, ons.sent) == (0, [])
    ons.volume = 60
    assert (fetch(work).deliveries, ons.sent) == (0, [2023, 2024])
    ons.add("GRFURN", "2024-06-14", "2024-06-14", 310)
    ons.add("GRFURN", "2024-02-10", "2024-02-10", 700)
    ons.add("NEW", "2024-06-14", "2024-06-14", 5)
    report = fetch(work)
    assert (
        str(report.series["GRFURN", "flow"].message) == "0 new, 1 revised; days: 1 new, 1 revised"
    )
    assert deliveries(work)[-1].size < 500
    assert "NEW" in stations(work)


def test_what_ons_only_repeats_undoes_no_correction(ons, work):
    fetch(work, Wanted(["grfurn"], "ons"))
    ingest(work, dated([333, 334], "2024-06-10", station="GRFURN"), "mended.csv")
    fetch(work, Wanted(["SFSOBR"], "ons"))
    ons.add("SFSOBR", "2024-06-10", "2024-06-10", 310)
    fetch(work)
    assert days(work).query("date == '2024-06-10'")["value"].tolist() == [333, 310]


def test_what_usgs_only_repeats_undoes_no_correction(usgs, work):
    fetch(work, USGS)
    ingest(work, dated([9, 9.1], "2024-06-10", station=SITE), "mended.csv")
    usgs.add(SITE, "2024-06-15", "2024-06-15", 300)
    fetch(work)
    assert days(work).loc[("flow", "2024-06-10"), "value"] == 9


def test_the_first_of_a_month_alone_is_a_day_and_a_missing_year_is_told(ons, work):
    assert "ONS has no file for 2022" in map(str, fetch(work, ONS).notes)
    ons.add("GRFURN", "2024-07-01", "2024-07-01", 310)
    fetch(at(work, 2024, 7, 2, 12))
    assert days(work).loc[("flow", "2024-07-01"), "value"] == 310
    assert ("GRFURN", "2024-07") not in observations(work).index


def test_with_a_small_quota_every_site_gets_its_turn(usgs, work):
    sites = [f"0100000{number}" for number in range(4)]
    for site in sites:
        usgs.add(site, "2024-06-01", "2024-06-10", seasonal)
    fetch(work, Wanted(sites, "usgs"))
    for site in sites:
        usgs.add(site, "2024-06-11", "2024-06-11", 300)
    for hour in (13, 14, 15):
        usgs.fail(*[None] * 4, (429, b"", {"Retry-After": "3600"}))
        fetch(at(work, 2024, 6, 15, hour))
    assert len(days(work).query("date == '2024-06-11'")) >= 3


def test_a_basin_or_a_start_narrows_it_for_good_and_more_can_be_added(work):
    fetch(work, Wanted(service="ons", basin="São Francisco", since=date(2024, 1, 1)))
    fetch(at(work, 2024, 7, 1, 12), ONS)
    assert list(stations(work)) == ["SFSOBR"]
    assert observations(work).index[0] == ("SFSOBR", "2024-01")
    fetch(work, Wanted(["GRFURN"], "ons", since=date(2023, 1, 1)))
    assert len(observations(work)) == 2 * 17


def test_the_new_years_file_may_take_a_few_days_to_appear(work):
    assert not fetch(at(work, 2025, 1, 1, 12), ONS).failed
    [failure] = fetch(at(work, 2025, 1, 20, 12)).failures
    assert str(failure) == "ONS 2025: the service refused the request (status 403)"


def test_onss_days_continue_a_posts_months(work):
    deliver(work, {"6": river("2015-01", "2022-12") * 5})
    edit_station(work, "6", {"aliases": "GRFURN"})
    fetch(work, Wanted(["6"], "ons"))
    assert list(stations(work)) == ["6"]
    assert observations(work).loc["6"].index[[0, -1]].tolist() == ["2015-01", "2024-05"]
    assert not fetch(work, Wanted(["6"])).failed
    assert stop_fetching(work, Wanted(["6"])) == 1


def test_the_made_sample_of_onss_file_is_fetched(ons, work, reference_data):
    sample = (reference_data / "files/made/ons_open_data.csv").read_bytes()
    ons.down = {"/DADOS_HIDROLOGICOS_RES_2021": (200, sample, {})}
    fetch(work, ONS)
    assert observations(work).loc[("AAA", "2021-04"), "value"] == 500


def test_usgs_pages_make_whole_months_in_metric_units(usgs, work):
    fetch(work, USGS)
    assert len(days(work)) == 531
    expected = usgs.rows[SITE, "00060", "2024-05-01"]["value"]
    assert days(work).loc[("flow", "2024-05-01"), "value"] == pytest.approx(
        float(expected) * 0.0283168, 1e-5
    )
    station = stations(work)[SITE]
    assert (station.name, station.drainage_area_km2, station.latitude) == ("Baton Rouge", 259, 30.4)
    assert usgs.keys == {"not-a-real-key"}


def test_usgs_revisions_are_found_and_a_repeat_is_not_stored(usgs, work):
    fetch(work, USGS)
    assert fetch(work, Wanted([SITE])).deliveries == 0
    usgs.add(SITE, "2023-02-03", "2023-02-04", 800, edited="2024-06-16")
    report = fetch(at(work, 2024, 6, 17, 12))
    assert str(report.series[SITE, "flow"].message) == "0 new, 1 revised; days: 0 new, 2 revised"


def test_a_usgs_site_with_stage_alone_or_with_nothing(usgs, work):
    usgs.add("01000001", "2024-05-01", "2024-05-31", lambda day: day.day, parameter="00065")
    usgs.down = {"/collections/monitoring": 404}
    report = fetch(work, Wanted(["1000001", "01000002", "Nile"], "usgs"))
    assert list(report.series) == [("01000001", "stage")]
    assert [str(each)[:24] for each in report.failures] == [
        "USGS lists no station 01",
        "'Nile' is not a USGS sit",
    ]


def test_a_link_to_another_address_is_not_followed(ons, usgs, work):
    fetch(work, USGS)
    page = {"features": [{}], "links": [{"rel": "next", "href": ons.url}]}
    usgs.down = {DAILY: (200, json.dumps(page).encode(), {})}
    assert "not the service's own" in str(fetch(work).series[SITE, "flow"].failure)
    assert not ons.requests


def test_a_number_that_is_anas_is_not_taken_for_usgss(ana, usgs, work):
    work = with_settings(work, usgs.settings() + ana.settings(first_year=2024))
    ana.add_station(SITE)
    fetch(work, Wanted([SITE]))
    assert "may be another river" in str(fetch(work, USGS).failures[0])
    assert observations(work).empty


def test_one_services_outage_stops_no_other(ons, usgs, work):
    fetch(work, ONS)
    fetch(work, USGS)
    ons.down = {"/": "html"}
    usgs.add(SITE, "2024-06-15", "2024-06-15", 300)
    report = fetch(work)
    assert "a web page" in str(report.failures[0])
    assert report.deliveries == 1


def test_indices_are_fetched_by_the_names_in_the_settings(work):
    with NoaaServer() as noaa:
        noaa.files = dict.fromkeys(["nina34.anom.data", "tna.data"], psl_file({2024: [1.8]}, ""))
        work = with_settings(work, noaa.settings())
        report = fetch(work, Wanted(service="indices"))
        assert "tsa.data: the service refused" in str(report.series["tsa", "index"].failure)
        noaa.files["tna.data"] = psl_file({2024: [1.7, 1.5]}, "")
        report = fetch(work)
    assert (report.deliveries, str(report.series["tna", "index"].message)) == (
        1,
        "1 new, 1 revised",
    )
    assert list(index_rows(work.installation)) == [
        ("nino34", "2024-01", 1.8),
        ("tna", "2024-01", 1.7),
        ("tna", "2024-02", 1.5),
    ]
    assert not stations(work)
