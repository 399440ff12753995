import logging
from datetime import date

import pytest

from hydromon.errors import InputError
from hydromon.pipeline.intake.fetch import fetch
from hydromon.sources.ana import LoginError
from hydromon.store.stations import stations_by_code
from tests.support.ana_server import AnaServer
from tests.support.fixtures import at
from tests.support.samples import deliver, observations

CODE = "15400000"


@pytest.fixture
def ana(monkeypatch):
    with AnaServer() as server:
        monkeypatch.setenv("HYDROMON_ANA__URL", server.url)
        monkeypatch.setenv("HYDROMON_ANA__IDENTIFIER", server.identifier)
        monkeypatch.setenv("HYDROMON_ANA__PASSWORD", server.password)
        server.add_station(CODE, Estacao_Nome="PORTO VELHO", Latitude="-8.74")
        for month, flow in (("2021-03", 10.0), ("2023-05", 20.0), ("2024-04", 30.0)):
            server.add_month(CODE, "flow", month, flow)
        yield server


@pytest.fixture
def work(ana, new_work):
    return new_work("[ana]\nfirst_year = 2021\nattempts = 1")


def flows(work):
    return observations(work).loc[CODE, "value"].to_dict()


def asked_from(ana):
    readings = (p for _, p in ana.requests if p.get("Tipo Filtro Data") == "DATA_LEITURA")
    return [parameters["Data Inicial (yyyy-MM-dd)"] for parameters in readings]


def test_the_first_fetch_brings_the_record_and_the_stations_facts(ana, work, caplog):
    caplog.set_level(logging.DEBUG)
    [report] = fetch(work, [CODE])
    assert str(report.message) == "3 new, 0 revised"
    assert flows(work) == {"2021-03": 10, "2023-05": 20, "2024-04": 30}
    with work.database.snapshot() as connection:
        assert stations_by_code(connection)[CODE].latitude == -8.74
    assert not any(secret in caplog.text for secret in (ana.password, ana.identifier, *ana.tokens))


def test_later_fetches_ask_only_for_what_is_new_or_revised(ana, work):
    fetch(work, [CODE])
    ana.requests.clear()
    ana.add_month(CODE, "flow", "2024-07", 40.0)
    ana.add_month(CODE, "flow", "2021-03", 11.0, level=2, updated="2024-07-20")
    [report] = fetch(at(work, 2024, 8, 15))
    assert str(report.message) == "1 new, 1 revised"
    assert asked_from(ana) == ["2024-03-01", "2021-03-01", "2024-07-01"]


def test_a_fetch_takes_up_where_files_left_off_unless_told_otherwise(ana, work):
    deliver(work, {CODE: {"2023-12": 5}})
    fetch(work, [CODE])
    assert flows(work) == {"2023-12": 5, "2024-04": 30}
    fetch(work, [CODE], since=date(2023, 1, 1))
    assert "2023-05" in flows(work)


def test_a_failure_keeps_what_came_and_the_next_fetch_resumes(ana, work):
    ana.fail(None, None, None, 500)
    unknown, report = reversed(fetch(work, [CODE, "999999"]))
    assert "status 500" in str(report.failure)
    assert "no station 00999999" in str(unknown.failure)
    assert flows(work) == {"2021-03": 10}
    ana.requests.clear()
    fetch(work)
    assert asked_from(ana)[0] == "2022-09-01"
    assert len(flows(work)) == 3


def test_missing_or_wrong_credentials_are_named(ana, new_work, monkeypatch):
    monkeypatch.setenv("HYDROMON_ANA__PASSWORD", "wrong")
    with pytest.raises(LoginError, match="check the identifier"):
        fetch(new_work(), [CODE])
    monkeypatch.delenv("HYDROMON_ANA__PASSWORD")
    with pytest.raises(InputError, match="HYDROMON_ANA__PASSWORD"):
        fetch(new_work(), [CODE])
