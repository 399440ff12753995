"""The API's days, flags, indicators and seasons; workbooks and GeoJSON."""

import io
from datetime import datetime

import openpyxl
import pytest

from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.levels import set_level
from hydromon.pipeline.intake.stations import edit_station
from tests.support.samples import dated
from tests.web.test_api import items


@pytest.fixture
def program(console):
    ingest(console.work, dated([150, 151, -5, 152], "2012-01-30", station="A"), "days.csv")
    set_level(console.work, "A", None, "=Alerta", "high", "50")
    return console.with_token("viewer")


def sheet(response):
    assert response.status_code == 200, response.text
    return openpyxl.load_workbook(io.BytesIO(response.content)).active


def test_days_flags_indicators_and_seasons_are_narrowed_as_asked(program):
    dates = [e["date"] for e in items(program, "days", **{"from": "2012-01-31", "to": "2012-02"})]
    assert dates == ["2012-01-31", "2012-02-01", "2012-02-02"]
    flags = [(e["resolution"], e["first"]) for e in items(program, "flags", station="A")]
    assert flags == [("month", "2009-03"), ("day", "2012-02-01")]
    assert [e["value"] for e in items(program, "flags", quality="bad")] == [-5]
    assert items(program, "flags", variable="rain") == []
    levels = [(e["indicator"], e["label"]) for e in items(program, "indicators", month="2011-12")]
    assert levels == [("level_high", "=Alerta"), ("level_reached", "=Alerta")]
    seasons = items(program, "seasons", station="A")
    assert [(e["origin"], e["months"]) for e in seasons] == [("2011-12", n) for n in (3, 6, 12)]
    assert {e["origin"] for e in items(program, "seasons", origin="2011-10")} == {
        "2011-10",
        "2011-09",
    }
    assert len(items(program, "seasons", station="A", origin="all")) == 12
    for wrong in ("days?from=2012-02-30", "seasons?origin=soon", "flags?format=geojson"):
        assert program.get(f"/api/v1/{wrong}").status_code == 400


def test_every_list_is_described_and_comes_whole_as_a_workbook_in_portuguese(program):
    schemas = program.get("/api/v1/openapi.json").json()["components"]["schemas"]
    for name in ("days", "flags", "indicators", "seasons"):
        assert list(items(program, name)[0]) == list(schemas[name[:-1].title()]["properties"])
    for name in (
        "stations",
        "observations",
        "days",
        "flags",
        "indicators",
        "forecasts",
        "seasons",
        "accuracy",
    ):
        rows = items(program, name, whole=True, limit=1)
        found = sheet(program.get(f"/api/v1/{name}?format=xlsx&language=pt-BR&limit=1"))
        assert found.max_row == len(rows) + 1
        assert not [cell.value for cell in found[1] if "_" in cell.value]


def test_a_workbook_has_units_names_real_dates_and_no_formula(console, program):
    edit_station(console.work, "A", {"name": "=São João"})
    asked = "/api/v1/days?station=A&variable=flow&format=xlsx"
    response = program.get(asked, headers={"Accept-Language": "pt-BR"})
    assert 'filename="dias-vazao-sao-joao-a-20' in response.headers["content-disposition"]
    heading, first, _, false, _ = sheet(response).iter_rows()
    assert [cell.value for cell in heading][:6] == [
        "Estação",
        "Nome",
        "Variável",
        "Unidade",
        "Dia",
        "Valor",
    ]
    day = datetime.fromisoformat("2012-01-30")
    assert [cell.value for cell in first][:6] == ["A", "=São João", "vazão", "m³/s", day, 150]
    assert first[1].data_type == "s"
    assert "impossível" in false[7].value


def test_stations_come_as_geojson_with_longitude_first(console, program):
    edit_station(console.work, "A", {"latitude": -19.5, "longitude": -40.6})
    response = program.get("/api/v1/stations?format=geojson&limit=1")
    assert response.headers["content-type"] == "application/geo+json"
    placed, unplaced = response.json()["features"]
    assert placed["geometry"] == {"type": "Point", "coordinates": [-40.6, -19.5]}
    assert unplaced["geometry"] is None
    assert (placed["properties"]["name"], placed["properties"]["flow_month"]) == (
        "São João",
        "2011-12",
    )
