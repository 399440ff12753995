import csv
import io
from datetime import date

from hydromon.pipeline.intake.review import enter_value
from hydromon.pipeline.record.exports import FORECAST_HEADER, OBSERVATION_HEADER
from hydromon.store.deliveries import list_deliveries
from tests.support.fixtures import at
from tests.support.samples import forecasts, observations, table

LISTS = ("stations", "observations", "forecasts", "accuracy", "bulletins")


def items(program, name, **query):
    response = program.get(f"/api/v1/{name}", params=query)
    assert response.status_code == 200, response.text
    assert response.json()["next"] is None
    return response.json()["items"]


def test_pages_join_up_to_the_whole_list_in_json_and_in_csv(console):
    program = console.with_token("viewer")
    for name in LISTS:
        whole = items(program, name, limit=10_000)
        limit = len(whole) // 3 + 1
        joined, following = [], f"/api/v1/{name}?limit={limit}"
        while following:
            page = program.get(following).json()
            joined, following = joined + page["items"], page["next"]
        assert joined == whole
        assert len(whole) > limit
        rows, following = [], f"/api/v1/{name}?limit={limit}&format=csv"
        while following:
            page = program.get(following)
            rows += csv.DictReader(io.StringIO(page.text))
            following = page.links.get("next", {}).get("url")
        assert [list(row) for row in rows] == [list(item) for item in whole]


def test_the_rows_are_those_of_the_exports_and_of_the_openapi_description(console):
    program = console.with_token("viewer")
    assert items(program, "observations") == observations(console.work).reset_index().to_dict(
        "records"
    )
    assert items(program, "forecasts") == forecasts(console.work).to_dict("records")
    description = program.get("/api/v1/openapi.json").json()
    fields = {
        name: tuple(each["properties"])
        for name, each in description["components"]["schemas"].items()
    }
    assert (fields["Observation"], fields["Forecast"]) == (OBSERVATION_HEADER, FORECAST_HEADER)
    assert (
        tuple(items(program, "accuracy", by="basin,station,lead,season,year")[0]) == fields["Score"]
    )
    assert set(description["paths"]) == {
        f"/api/v1/{name}"
        for name in (*LISTS, "days", "flags", "indicators", "seasons", "bulletins/{month}/{name}")
    }


def test_filters_narrow_each_list(console):
    program = console.with_token("viewer")
    [station] = items(program, "stations", basin="Doce", station="")
    assert (station["code"], station["name"], station["variables"]) == ("A", "São João", ["flow"])
    span = items(program, "observations", station="A", **{"from": "2008-04", "to": "2008-05"})
    assert [row["origin"] for row in span] == ["observed", "filled"]
    latest = items(program, "forecasts", origin="latest", model="climatology")
    assert {(row["station"], row["origin"]) for row in latest} == {
        ("A", "2011-12"),
        ("B", "2011-09"),
    }
    assert len(latest) == 24
    assert {row["origin"] for row in items(program, "forecasts", origin="2011-10")} == {"2011-10"}
    assert (
        items(program, "forecasts", kind="issued")
        == items(program, "accuracy", kind="issued")
        == items(program, "accuracy", day=9)
        == []
    )
    assert {row["lead"] for row in items(program, "accuracy", lead=[1, 3])} == {1, 3}
    assert items(program, "bulletins", month="2011-11") == []
    [pdf] = [row for row in items(program, "bulletins") if row["format"] == "pdf"]
    assert program.get(pdf["url"]).content.startswith(b"%PDF")
    as_csv = program.get("/api/v1/stations", headers={"Accept": "text/csv"})
    assert as_csv.text.startswith("code,name,")


def test_known_at_gives_the_record_as_it_stood(console):
    enter_value(at(console.work, 2024, 7, 1), "A", "flow", date(2011, 12, 1), 99, "field book")
    program, asked = console.with_token("viewer"), {"station": "A", "from": "2011-12"}
    for moment, corrected in (("2024-06-30T23:00+00:00", False), ("2024-07-01", True)):
        [row] = items(program, "observations", known_at=moment, **asked)
        assert (row["value"] == 99) == corrected


def test_a_file_is_ingested_as_the_body_or_a_form_under_the_tokens_owner(empty):
    program, content = empty.with_token("operator"), table({"A": {"2011-01": 5, "2011-02": 6}})
    rehearsal = program.post("/api/v1/observations?dry_run=true", content=content).json()
    assert (rehearsal["delivery"], rehearsal["series"][0]["new"]) == (None, 2)
    assert items(program, "stations") == []
    first = program.post("/api/v1/observations", files={"file": ("a.csv", content)}).json()
    assert (first["delivery"], first["repeated"], first["new_stations"]) == (1, False, ["A"])
    assert program.post("/api/v1/observations", content=content).json()["repeated"]
    with empty.work.database.snapshot() as connection:
        assert [(each.name, each.who) for each in list_deliveries(connection)] == [
            ("a.csv", "otto")
        ]

    broken = b"station,month,value\nA,2011-03,7\nA,2011-04,high\n"
    refusal = program.post("/api/v1/observations?name=b.csv", content=broken)
    assert refusal.status_code == 400
    assert "b.csv, line 3" in refusal.json()["detail"]
    misplaced = program.post("/api/v1/observations", files={"file": content}, data={"dry_run": "1"})
    assert misplaced.status_code == 400
    assert len(items(program, "observations")) == 2


def test_a_wrong_query_is_refused_by_name(console):
    program = console.with_token("viewer")
    for query, status, words in (
        ("stations?stations=A", 400, "stations"),
        ("stations?station=Z", 404, "no station 'Z'"),
        ("stations?limit=0", 400, "limit"),
        ("observations?cursor=99.0", 400, "cursor"),
        ("observations?from=2011", 400, "from: '2011' is not a month"),
        ("observations?variable=snow", 400, "unknown variable"),
        ("forecasts?model=oracle", 400, "unknown model"),
        ("accuracy?by=colour", 400, "cannot group"),
        ("nothing", 404, "nothing at this address"),
    ):
        response = program.get(f"/api/v1/{query}")
        assert response.status_code == status, query
        assert words in response.json()["detail"]
