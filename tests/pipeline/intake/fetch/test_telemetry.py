"""It is 15 June 2024, and the manual record ends in January."""

import json
import math
from datetime import date

import pytest

from hydromon.pipeline.intake.fetch import Wanted, fetch
from hydromon.pipeline.intake.reread import reread
from hydromon.pipeline.intake.stations import add_station
from hydromon.pipeline.monthly_round import run_month
from tests.support.ana_server import CURVES, FLOWS, SERIES, TELEMETRY, envelope, river_gauge
from tests.support.fixtures import at
from tests.support.samples import days, deliveries, forecasts, observations, river, stations
from tests.support.unattended import quick

CODE = "56994500"
STATION = Wanted([CODE])


def wavy(level):
    return lambda time: level * (1 + 0.05 * math.sin(time.day_of_year / 3))


@pytest.fixture
def work(ana, new_work):
    ana.add_station(CODE, **river_gauge("2018-01-01", Sub_Bacia_Nome="RIO DOCE"))
    for month, flow in river("2018-01", "2024-01").items():
        ana.add_month(
            CODE, "flow", str(month), [flow + day / 100 for day in range(month.days_in_month)]
        )
    ana.add_month(CODE, "stage", "2024-01", [300 + day for day in range(31)])
    return new_work(quick() + ana.settings())


def months(work, variable="flow"):
    return observations(work).loc[CODE].query("variable == @variable")


def telemetry_asked(ana):
    fields = ("Data de Busca (yyyy-MM-dd)", "Range Intervalo de busca")
    return [" ".join(each[field] for field in fields) for each in ana.asked(TELEMETRY)]


def test_after_fetch_and_run_the_forecast_is_issued_from_last_month(ana, work):
    ana.add_telemetry(CODE, "2023-06-01", "2024-06-14", flow=wavy(80), stage=wavy(310), rain=0)
    assert not fetch(work, STATION).failed
    assert months(work)["source"]["2024-01":].tolist() == ["raw", *["telemetry"] * 4]
    assert set(observations(work)["variable"]) == {"flow", "stage"}
    assert stations(work)[CODE].basin == "RIO DOCE"
    assert ana.asked(FLOWS)[0]["Data Inicial (yyyy-MM-dd)"] == "2018-01-01"
    assert telemetry_asked(ana)[0] == "2024-01-30 DIAS_30"
    assert not ana.asked(CURVES)

    run_month(work)

    made = forecasts(work).query("variable == 'flow'")
    assert set(zip(made["kind"], made["origin"], strict=True)) == {("issued", "2024-05")}


def test_reviewed_data_that_come_later_take_over_as_a_revision(ana, work):
    ana.add_telemetry(CODE, "2024-01-01", "2024-06-14", flow=wavy(80))
    fetch(work, STATION)
    ana.add_month(CODE, "flow", "2024-02", [90 + day / 10 for day in range(29)], level=2)
    fetch(at(work, 2024, 6, 16, 12))
    assert months(work).loc["2024-02", ["value", "source"]].tolist() == [
        pytest.approx(91.4),
        "reviewed",
    ]
    assert observations(work, work.now).loc[(CODE, "2024-02"), "source"] == "telemetry"


def test_a_day_later_one_request_brings_one_day(ana, work):
    ana.add_telemetry(CODE, "2024-01-01", "2024-06-14", flow=wavy(80))
    fetch(work, STATION)
    assert fetch(work).deliveries == 0
    ana.requests.clear()
    ana.add_telemetry(CODE, "2024-06-15", "2024-06-15", flow=wavy(80))
    assert fetch(at(work, 2024, 6, 16, 12)).deliveries == 1
    assert telemetry_asked(ana) == ["2024-06-16 DIAS_7"]
    assert deliveries(work)[-1].size < 8 * 300
    assert ana.requests[1][0] == TELEMETRY


def test_a_backlog_comes_at_once_and_recomputed_flows_within_a_week(ana, work):
    ana.add_telemetry(CODE, "2024-01-01", "2024-04-30", flow=wavy(80))
    fetch(work, STATION)
    ana.add_telemetry(CODE, "2024-05-01", "2024-06-15", flow=wavy(80))
    ana.add_telemetry(CODE, "2024-02-01", "2024-02-29", flow=wavy(88))
    fetch(at(work, 2024, 6, 16, 12))
    assert len(days(work).loc["flow"].loc["2024-05-01":]) == 46
    fetch(at(work, 2024, 6, 22, 12))
    assert months(work).loc["2024-02", "value"] == pytest.approx(88, rel=0.02)


def test_stage_alone_gives_flow_by_the_stations_curve_and_a_new_curve_revises_it(ana, work):
    ana.add_telemetry(CODE, "2024-01-01", "2024-06-14", stage=wavy(400))
    ana.add_curve(CODE, edited="2016-03-01", a=10)
    fetch(work, Wanted([CODE], variable="flow"))
    assert months(work).loc["2024-05", "source"] == "derived"
    assert months(work).loc["2024-05", "value"] == pytest.approx(90, rel=0.05)
    ana.requests.clear()
    ana.add_curve(CODE, edited="2024-06-15", a=12)
    fetch(at(work, 2024, 6, 16, 12))
    assert months(work).loc["2024-05", "value"] == pytest.approx(108, rel=0.05)
    assert len(ana.asked(CURVES)) == 1


def test_telemetry_may_have_another_code(ana, work):
    add_station(work, CODE, {"telemetry_code": "56994510"})
    ana.add_telemetry("56994510", "2024-01-01", "2024-06-14", flow=wavy(80))
    fetch(work, STATION)
    assert list(stations(work)) == [CODE]
    assert months(work).loc["2024-05", "source"] == "telemetry"
    assert reread(work).revision is None


def test_the_services_own_grades_count_and_nothing_is_no_failure(ana, work):
    ana.add_telemetry(CODE, "2024-02-01", "2024-03-31")
    ana.add_telemetry(CODE, "2024-04-01", "2024-05-05", flow=-99999)
    ana.add_telemetry(CODE, "2024-06-01", "2024-06-01", flow=wavy(80), status="1")
    ana.add_telemetry(CODE, "2024-06-02", "2024-06-02", flow=wavy(80), status="2")
    assert not fetch(work, STATION).failed
    assert days(work).loc["flow"].loc["2024-02-01":, "quality"].tolist() == ["suspect", "bad"]


def test_telemetry_comes_while_the_manual_record_is_down(ana, work):
    fetch(work, STATION)
    ana.down = dict.fromkeys(SERIES, 504)
    ana.add_telemetry(CODE, "2024-05-01", "2024-06-14", flow=wavy(80))
    assert fetch(work).failed
    assert "2024-05" in months(work).index


def test_a_station_that_gets_telemetry_is_noticed_within_weeks(ana, work):
    ana.add_station(CODE, Tipo_Estacao_Escala="1", Data_Periodo_Escala_Inicio="2024-01-01")
    assert list(fetch(work, STATION).series) == [(CODE, "stage")]
    assert not ana.asked(TELEMETRY)
    ana.add_station(CODE, **river_gauge("2018-01-01", telemetry="2024-06-01"))
    ana.add_telemetry(CODE, "2024-06-01", "2024-07-15", flow=wavy(80))
    for day in (16, 17):
        fetch(at(work, 2024, 7, day, 12))
    assert "2024-06" in months(work).index


def test_the_recorded_rain_gauge_is_enrolled_for_rain(ana, new_work, reference_data):
    [item] = json.loads((reference_data / "files/ana_rest/inventory_2650056.json").read_bytes())[
        "items"
    ]
    ana.add_station("2650056", **item)
    ana.add_telemetry(
        "2650056", "2024-04-01", "2024-06-14", rain=lambda t: (t.hour == 3) * (t.day % 4)
    )
    work = new_work(ana.settings())
    assert list(fetch(work, Wanted(["2650056"])).series) == [("02650056", "rain")]
    assert stations(work)["02650056"].basin == "RIO CANOAS"
    assert observations(work)["value"].tolist() == [45, 48]
    assert "no flow for station" in str(fetch(work, Wanted(["2650056"], variable="flow")).failures)
    assert not ana.asked(FLOWS)


def test_the_recorded_telemetry_is_read(ana, new_work, reference_data):
    recording = reference_data / "files/ana_rest/telemetry_adotada_76300000.json"
    ana.add_station("76300000", **river_gauge(None, "2024-06-20"))
    ana.down = {TELEMETRY: (200, recording.read_bytes(), {})}
    work = at(new_work(ana.settings()), 2024, 6, 24, 12)
    fetch(work, Wanted(["76300000"]))
    assert days(work)["value"].tolist() == [340.44, 276]


def test_telemetry_under_another_code_bridges_years_and_from_goes_further_back(ana, new_work):
    ana.add_station(CODE, **river_gauge("2020-01-01", None))
    ana.add_month(CODE, "flow", "2021-12", list(range(60, 91)))
    ana.add_telemetry("56994510", "2021-10-01", "2022-02-28", flow=wavy(80))
    work = new_work(ana.settings())
    add_station(work, CODE, {"telemetry_code": "56994510"})
    fetch(work, Wanted([CODE], variable="flow"))
    assert months(work).index.tolist() == ["2021-12", "2022-01", "2022-02"]
    fetch(work, Wanted(since=date(2021, 10, 1)))
    assert months(work).index[0] == "2021-10"


def test_until_the_manual_record_has_come_only_recent_telemetry_is_asked_for(ana, work):
    ana.add_station(CODE, **river_gauge("2018-01-01", "2002-01-01"))
    ana.down = {FLOWS: 504}
    fetch(work, STATION)
    assert len(ana.asked(TELEMETRY)) == 6


def test_a_segment_that_cannot_be_used_hides_no_later_curve(ana, work):
    ana.add_telemetry(CODE, "2024-05-01", "2024-06-14", stage=wavy(400))
    ana.add_curve(CODE, edited="2005-03-01", a=0)
    ana.add_curve(CODE, edited="2016-03-01", a=10)
    assert not fetch(work, STATION).failed
    assert months(work).loc["2024-05", "source"] == "derived"


def test_a_comma_is_a_decimal_mark_even_beside_points(ana, work):
    item = {"Data_Hora_Medicao": "2024-06-10 07:00:00.0", "codigoestacao": CODE}
    item |= {"Vazao_Adotada": "79,301", "Cota_Adotada": "297.40"}
    ana.down = {TELEMETRY: (200, envelope([item]), {})}
    fetch(work, STATION)
    assert days(work).xs("2024-06-10", level="date")["value"].tolist() == [79.301, 297.4]


def test_months_that_span_two_replies_are_counted_once(ana, work):
    fetch(work, STATION)
    ana.add_telemetry(CODE, "2024-02-01", "2024-06-14", flow=wavy(80))
    assert str(fetch(work, Wanted(since=date(2024, 2, 1))).series[CODE, "flow"].message).startswith(
        "4 new, 0 revised"
    )
