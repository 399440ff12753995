import logging
from datetime import date

import pytest

from hydromon.errors import InputError
from hydromon.pipeline.intake.fetch import Wanted, fetch
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.retract import retract
from tests.support.ana_server import FLOWS, envelope, month_item
from tests.support.fixtures import at, with_settings
from tests.support.samples import days, deliver, deliveries, observations, stations

CODE = "15400000"
STATION = Wanted([CODE])


@pytest.fixture
def work(ana, new_work):
    ana.add_station(CODE, Estacao_Nome="PORTO VELHO", Latitude="-8.74", Longitude="-63.9")
    for month, flow in (("2021-03", 10.0), ("2023-05", 20.0), ("2024-04", 30.0)):
        ana.add_month(CODE, "flow", month, flow)
    return new_work(ana.settings(first_year=2021))


def flows(work):
    return observations(work).loc[CODE, "value"].to_dict()


def told(report):
    return str(report.series[CODE, "flow"].message)


def asked_from(ana):
    readings = (each for each in ana.asked(FLOWS) if each["Tipo Filtro Data"] == "DATA_LEITURA")
    return [parameters["Data Inicial (yyyy-MM-dd)"] for parameters in readings]


def test_the_first_fetch_brings_the_record_and_the_stations_facts(ana, work, caplog):
    caplog.set_level(logging.DEBUG)
    assert told(fetch(work, STATION)) == "3 new, 0 revised; days: 92 new, 0 revised"
    assert flows(work) == {"2021-03": 10, "2023-05": 20, "2024-04": 30}
    assert stations(work)[CODE].latitude == -8.74
    assert not any(secret in caplog.text for secret in (ana.password, ana.identifier, *ana.tokens))


def test_later_fetches_ask_only_for_what_is_new_or_revised(ana, work):
    fetch(work, STATION)
    ana.requests.clear()
    ana.add_month(CODE, "flow", "2024-07", 40.0)
    ana.add_month(CODE, "flow", "2021-03", 11.0, level=2, updated="2024-07-20")
    assert told(fetch(at(work, 2024, 8, 15))).startswith("1 new, 1 revised")
    assert asked_from(ana) == ["2024-01-01", "2021-03-01"]


def test_months_that_come_late_are_found_however_they_are_dated(ana, work):
    fetch(at(work, 2026, 6, 1, 12), STATION)
    for month in ("2024-05", "2025-02"):
        ana.add_month(CODE, "flow", month, 50.0)
    assert told(fetch(at(work, 2026, 6, 2, 12))).startswith("2 new")


def test_a_closed_record_costs_few_requests_between_weekly_sweeps(ana, work):
    fetch(at(work, 2040, 6, 1, 12), STATION)
    ana.requests.clear()
    ana.add_month(CODE, "flow", "2035-01", 50.0)
    fetch(at(work, 2040, 6, 2, 12))
    assert len(ana.asked(FLOWS)) == 3
    fetch(at(work, 2040, 6, 8, 12))
    assert "2035-01" in flows(work)


def test_an_unchanged_reply_stores_nothing_and_a_change_taken_back_is_a_revision(ana, work):
    fetch(work, STATION)
    ana.add_month(CODE, "flow", "2024-04", 30.0, updated="2024-06-15")
    assert fetch(work).deliveries == 0
    for flow in (31.0, 30.0, 31.0):
        ana.add_month(CODE, "flow", "2024-04", flow)
        assert fetch(work).deliveries == 1
        assert flows(work)["2024-04"] == flow


def test_a_retracted_reply_comes_again_only_when_asked_for(work):
    fetch(work, STATION)
    retract(work, deliveries(work)[-1].id, "another river's")
    fetch(work)
    assert "2024-04" not in flows(work)
    assert fetch(work, Wanted(since=date(2021, 1, 1))).deliveries == 1
    assert "2024-04" in flows(work)


def test_a_fetch_takes_up_where_files_left_off_unless_told_otherwise(work):
    deliver(work, {CODE: {"2023-12": 5}})
    fetch(work, STATION)
    assert flows(work) == {"2023-12": 5, "2024-04": 30}
    fetch(work, Wanted([CODE], since=date(2023, 1, 1)))
    assert "2023-05" in flows(work)


def test_a_failure_keeps_what_came_and_the_next_fetch_resumes(ana, work):
    ana.fail(None, None, None, None, 500)
    report = fetch(work, Wanted([CODE, "999999"]))
    assert "status 500" in told(report)
    assert list(map(str, report.failures)) == ["ANA lists no station 00999999"]
    assert flows(work) == {"2021-03": 10}
    ana.requests.clear()
    assert not fetch(work).failed
    assert asked_from(ana)[0] == "2023-01-01"
    assert len(flows(work)) == 3


def test_a_reply_of_another_shape_fails_and_is_asked_for_again(ana, work):
    ana.fail(None, (200, envelope([{"Data_Hora_Dado": "2021-03-01", "Descarga": "3"}]), {}))
    assert "not in the known shape" in told(fetch(work, STATION))
    assert not fetch(work).failed
    assert len(flows(work)) == 3


def test_a_reply_with_nothing_readable_is_told_once_and_stops_nothing(ana, work):
    ana.add_month(CODE, "flow", "2022-04", [None] * 30 + [5.0])
    report = fetch(work, STATION)
    assert (report.failed, len(report.notes), len(flows(work))) == (False, 1, 3)
    assert not fetch(work).notes


def test_a_bad_row_is_left_out_and_told(ana, work):
    items = [month_item(CODE, "flow", "2021-01", "many"), month_item(CODE, "flow", "2021-02", 5.5)]
    ana.fail(None, (200, envelope(items), {}))
    [note] = fetch(work, STATION).notes
    assert "item 1" in str(note)
    assert flows(work)["2021-02"] == 5.5


@pytest.mark.parametrize("items", [None, [], [month_item(CODE, "flow", "2021-01", None)]])
def test_a_reply_with_no_values_is_no_failure(ana, work, items):
    ana.fail(None, (200, envelope(items), {}))
    assert not fetch(work, STATION).failed
    assert len(deliveries(work)) == 2


def test_missing_credentials_and_unknown_variables_are_named(ana, work):
    [failure] = fetch(with_settings(work, ana.settings(password="")), STATION).failures
    assert "HYDROMON_ANA__PASSWORD" in str(failure)
    assert "not an ANA station code" in str(fetch(work, Wanted(["cantareira"])).failures[0])
    with pytest.raises(InputError, match="no turbidity"):
        fetch(work, Wanted([CODE], variable="turbidity"))


def test_recorded_replies_give_what_their_files_do(ana, new_work, reference_data):
    [recording] = (reference_data / "files/ana_rest").glob("HidroSerieCotas*")
    ana.add_station(CODE)
    ana.add_recorded("stage", recording.read_bytes())
    fetched, ingested = new_work(ana.settings(first_year=2020)), new_work()
    fetch(fetched, Wanted([CODE], variable="stage"))
    ingest(ingested, recording.read_bytes(), recording.name)
    assert len(days(fetched)) == 31
    assert days(fetched).equals(days(ingested))
