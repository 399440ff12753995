"""The scheduler and the outside services."""

import math
from datetime import timedelta

import pytest

from hydromon.operations.mail.subscriptions import subscribe
from hydromon.operations.schedule.agenda import retry
from hydromon.pipeline.intake.fetch import Wanted, fetch
from tests.support.ana_server import LOGIN, TELEMETRY, AnaServer, river_gauge
from tests.support.fixtures import at, with_settings
from tests.support.open_servers import OnsServer
from tests.support.samples import deliver, forecasts, observations
from tests.support.unattended import editions, flows, quick, run_pass, runs, titles

CODES = [str(56000000 + number) for number in range(12)]
FETCH = ["fetch"]
DUTY, READER = "duty@example.org", "reader@example.org"


def wavy(time):
    return 80 + 4 * math.sin(time.day_of_year / 3)


@pytest.fixture
def ana():
    with AnaServer() as server:
        for code in CODES:
            server.add_station(code, **river_gauge("2024-01-01", "2024-05-01", UF_Estacao="MG"))
        yield server


@pytest.fixture
def work(new_work, ana):
    work = new_work(quick() + ana.settings())
    fetch(work, Wanted(state="MG", variable="flow"))
    ana.requests.clear()
    return at(work, 2024, 6, 16, 12)


def test_with_no_account_it_does_nothing(ana, work):
    assert not run_pass(with_settings(work, ana.settings(password="")), only=FETCH).attempted


def test_a_retry_asks_only_for_what_failed(ana, work):
    ana.add_telemetry(CODES[0], "2024-05-01", "2024-06-15", flow=wavy)
    ana.fail(401, 503)
    assert run_pass(work, only=FETCH).failed
    ana.requests.clear()
    assert not run_pass(work, 2024, 6, 16, 13, only=FETCH).failed
    assert {each.get("Código da Estação") for _, each in ana.requests} == {None, CODES[0]}
    assert len(observations(work)) == 1


def test_an_outage_costs_a_few_requests_and_holds_up_nothing(ana, work, smtp):
    with OnsServer() as ons:
        ons.add("GRFURN", "2024-05-01", "2024-05-10", wavy)
        work = with_settings(
            work, quick() + ana.settings() + ons.settings() + smtp.settings(operators=[DUTY])
        )
        fetch(at(work, 2024, 5, 11), Wanted(service="ons"))
        ons.add("GRFURN", "2024-05-11", "2024-06-15", wavy)
        deliver(work, {"a": flows("2024-05")})
        ana.down = {"/Hidro": 503}
        done = run_pass(work)
    assert len(ana.requests) == 6
    assert [task.title for task in done.attempted if task.error] == ["fetch ana"]
    assert {"fetch ons", "bulletin 2024-05", "backup"} < set(titles(done))
    assert ("GRFURN", "2024-05") in observations(work).index
    assert "fetch ana: ANA was not asked again" in smtp.received[0].get_content()
    assert titles(run_pass(work, 2024, 6, 17, 3)) == ["backup", "fetch ana"]


def test_a_wrong_password_is_tried_once_by_all_the_retries(ana, work):
    wrong = with_settings(work, quick() + ana.settings(password="mistyped"))
    for hour in range(0, 48, 6):
        assert run_pass(wrong, 2024, 6, 17 + hour // 24, hour % 24, only=FETCH).failed
    assert ana.requests == [(LOGIN, {})]
    retry(work.installation)
    run_pass(wrong, 2024, 6, 18, 19, only=FETCH)
    assert len(ana.requests) == 2
    assert not run_pass(work, 2024, 6, 18, 20, only=FETCH).failed


def test_a_long_fetch_goes_in_shifts_that_are_no_failures(ana, work):
    work = with_settings(work, quick("fetch_minutes = 1e-9\nattempts = 2") + ana.settings())
    ana.add_telemetry(CODES[-1], "2024-05-01", "2024-06-15", flow=wavy)
    while run_pass(work, only=FETCH).attempted:
        assert len(runs(work)) < 100
    assert len(runs(work)) >= 2 * len(CODES)
    assert {run.status for run in runs(work)} == {"done"}
    assert len(observations(work)) == 1


def test_a_shift_spent_on_failures_is_a_failed_attempt(ana, work):
    work = with_settings(work, quick("fetch_minutes = 1e-9") + ana.settings())
    ana.down = {TELEMETRY: 503}
    assert run_pass(work, only=FETCH).failed
    assert not run_pass(work, only=FETCH).attempted


def test_it_does_not_wait_for_an_operators_fetch(ana, work):
    with work.database.exclusive("fetch ana"):
        assert not run_pass(work, only=FETCH).failed
    assert not ana.requests
    run_pass(work, only=FETCH)
    assert ana.requests


def test_with_daily_telemetry_each_month_is_published_on_the_first_and_mailed_once(
    new_work, ana, smtp
):
    code = CODES[0]
    work = new_work(quick() + ana.settings() + smtp.settings())
    ana.add_station(code, **river_gauge("2019-01-01"))
    deliver(work, {code: flows("2024-01")})
    ana.add_telemetry(code, "2024-01-01", "2024-05-30", flow=wavy)
    fetch(at(work, 2024, 5, 31, 12), Wanted([code], variable="flow"))
    subscribe(work, READER)
    now = at(work, 2024, 6, 1, 12).now
    for day in (now + timedelta(each) for each in (0, 1, 2, 26, 28, 30, 31)):
        ana.add_telemetry(code, "2024-05-31", (day - timedelta(1)).date(), flow=wavy)
        assert not run_pass(work, *day.timetuple()[:4]).failed
    assert editions(work) == ["2024-05 r1", "2024-06 r1"]
    assert len(smtp.received) == 2
    made = forecasts(work).query("model == 'climatology' and lead == 1")
    assert made[["origin", "kind"]].to_numpy().tolist() == [
        ["2024-05", "issued"],
        ["2024-06", "issued"],
    ]


def test_the_bulletin_waits_for_a_live_stations_last_day_of_the_month(new_work):
    with OnsServer() as ons:
        work = new_work(quick() + ons.settings(first_year=2024))
        deliver(work, {"GRFURN": flows("2024-04")})
        ons.add("GRFURN", "2024-05-01", "2024-05-30", wavy)
        fetch(at(work, 2024, 6, 1, 8), Wanted(service="ons"))
        run_pass(work, 2024, 6, 1, 12, only=["fetch", "bulletin"])
        assert not editions(work)
        ons.add("GRFURN", "2024-05-31", "2024-05-31", wavy)
        run_pass(work, 2024, 6, 2, 12, only=["fetch", "bulletin"])
    assert editions(work) == ["2024-05 r1"]
