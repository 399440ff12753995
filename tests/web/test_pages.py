"""The pages that show things, and the forms that change one thing at a time."""

import json
import re
from datetime import date

import pytest

from hydromon.pipeline.forecasting.forecast import forecast
from hydromon.pipeline.forecasting.hindcast import hindcast
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.intake.stations import add_station
from hydromon.pipeline.selection import select_series
from tests.support.samples import dated, deliver, observations, river
from tests.web.serving import text_of


def stations_in(page):
    return re.findall(r'<th scope="row"><a href="/station\?code=(\w+)', page.text)


@pytest.mark.parametrize("language", ["en", "pt-BR"])
def test_every_page_that_a_link_reaches_opens(console, language):
    admin = console.as_("admin")
    admin.headers["Accept-Language"] = language
    waiting, seen = ["/"], set()
    while waiting:
        path = waiting.pop()
        kind = re.sub(r"=[^&]*", "", path)
        if kind not in seen and not path.startswith("/language"):
            seen.add(kind)
            page = admin.get(path)
            assert page.status_code == 200, path
            if "<main id" in page.text:
                assert f'<html lang="{language}">' in page.text
                links = re.findall(r'(?:href|src)="([^"#]+)', page.text)
                assert all(link.startswith("/") for link in links)
                waiting += [link.replace("&amp;", "&") for link in links]
    assert {"/jobs/1", "/deliveries/1/file", "/user?name", "/station/edit?code&variable"} <= seen


def test_empty_pages_say_what_to_do_next_and_offer_only_what_the_role_may(empty):
    operator, viewer = empty.as_("operator"), empty.as_("viewer")
    for path, action in {
        "/": "Upload a file",
        "/review": "Upload a file",
        "/deliveries": "Upload a file",
        "/jobs": "Upload a file",
        "/bulletins": "Run the month",
        "/audit": "Run a hindcast",
    }.items():
        assert action in operator.read(path)
        assert action not in viewer.read(path)
    assert "Ask an operator" in viewer.read("/")


def test_the_network_is_searched_filtered_sorted_and_paged(console):
    for number in range(60):
        add_station(console.work, f"X{number:02}", {"name": f"Ribeirão {number}"})
    viewer = console.as_("viewer")
    assert "B flow" in viewer.read("/")
    assert "3 months late" in viewer.read("/")
    for query, expected in {
        "q=joao+SAO": ["A"],
        "basin=Doce": ["A"],
        "freshness=late": ["B"],
        "variable=flow&order=late": ["B", "A"],
        "flagged=yes&q=a": ["A"],
        "variable=rain": [],
        "q=ribeirao&page=2": [f"X{number}" for number in range(50, 60)],
    }.items():
        assert stations_in(viewer.get(f"/?{query}")) == expected, query
    assert 'href="/?q=ribeirao&amp;page=2#stations"' in viewer.get("/?q=ribeirao").text


def test_a_station_shows_its_flags_fills_and_forecast(console):
    page = console.as_("viewer").get("/station?code=A")
    chart = json.loads(re.search(r'application/json">(.*?)</script>', page.text)[1])
    kinds = {divmod(month, 12): kind for month, _, kind, *_ in chart["points"]}
    assert kinds[2008, 4] == "filled"
    assert kinds[2009, 2] in ("suspect", "bad")
    assert [row[0] for row in chart["fan"]] == [2012 * 12 + month for month in range(12)]
    assert all(row[1:] == sorted(row[1:]) for row in chart["fan"])
    assert chart["thresholds"] == [40]
    assert "Fills (1)" in text_of(page)


def test_dry_short_and_wholly_rejected_records_have_pages(empty):
    one = river("2011-12")
    deliver(empty.work, {"dry": river() * 0, "short": one, "rejected": one * 2})
    decide(empty.work, "rejected", "rejected", None, [date(2011, 12, 1)], "wrong gauge")
    forecast(empty.work, date(2011, 12, 1), select_series(empty.work.installation, ["short"]))
    viewer = empty.as_("viewer")
    assert '"1": [0.0, 0.0]' in viewer.get("/station?code=dry").text
    assert "SARIMA: Record too short" in viewer.read("/station", code="short")
    assert "Rejected by ana" in viewer.read("/station", code="rejected")
    assert "rejected flow 383 m³/s Bad" in viewer.read("/")


def test_editing_a_station_records_who_and_a_refusal_keeps_what_was_typed(console):
    operator = console.as_("operator")
    edit = {"code": "A", "variable": "flow", "name": "Colatina", "latitude": "-19,53333333"}
    refused = operator.submit("/station/edit", **edit, high_threshold="12")
    assert refused.status_code == 400
    assert "must be under the high one" in text_of(refused)
    assert 'value="Colatina"' in refused.text
    saved = text_of(operator.finish(operator.submit("/station/edit", **edit)))
    assert "otto Name: São João → Colatina" in saved
    assert "Low threshold 40 m³/s" in saved
    assert 'value="-19.53333333"' in operator.get("/station/edit?code=A").text


def test_a_list_of_stations_is_imported(empty):
    operator = empty.as_("operator")
    listed = ("list.csv", b"code;name\n6;Furnas\n")
    assert "Furnas" in text_of(operator.finish(operator.submit("/station/import", listed)))
    assert "No data yet" in operator.read("/station", code="6")


def test_a_value_is_typed_in_or_corrected_under_the_users_name(console):
    operator = console.as_("operator")
    looked = operator.submit("/value", station="A", variable="flow", month="2008-05", look="yes")
    assert re.search(r"In the record now: [\d.]+ m³/s Filled", text_of(looked))
    for month, value in (("2009-03", "104,5"), ("2012-01", "170")):
        fields = {"station": "A", "variable": "flow", "month": month, "why": "field book"}
        page = operator.finish(operator.submit("/value", value=value, **fields))
    record = observations(console.work).loc["A"]
    assert record.loc["2009-03", ["value", "test"]].tolist() == [104.5, "corrected by otto"]
    assert record.loc["2012-01", "value"] == 170
    assert "104.5 Corrected by otto field book" in text_of(page)
    assert "otto" in operator.read("/deliveries")


def test_a_run_of_flags_is_one_card_and_one_ruling(empty):
    flows = river()
    flows["2005-01":"2005-08"] = 77.7
    deliver(empty.work, {"A": flows})
    operator = empty.as_("operator")
    queue = operator.read("/review", station="A")
    assert queue.count("The same value again and again") == 1
    first = re.search(r'name="from">.*?value="([\d-]+)" selected', operator.get("/review").text)[1]
    ruling = {"station": "A", "variable": "flow", "from": first, "to": "2005-08"}
    assert "Say why" in text_of(operator.submit("/review", verdict="rejected", why=" ", **ruling))
    after = operator.finish(operator.submit("/review", verdict="rejected", why="stuck", **ruling))
    assert "The same value again and again" not in text_of(after)
    assert set(observations(empty.work).loc["A"][first:"2005-08"]["test"]) == {"rejected by otto"}


def test_the_audit_is_filtered_grouped_and_made_into_a_report(console):
    viewer = console.as_("viewer")
    assert "São João · Flow (m³/s) Climatology" in viewer.read("/audit", by="station", lead=1)
    for grouping in ("basin", "lead", "season", "year"):
        assert "Hindcasts" in viewer.read("/audit", by=grouping)
    assert "No scored forecast matches" in viewer.read("/audit", kind="issued")
    ready = viewer.finish(viewer.submit("/audit", format="csv", by="lead", lead="2"))
    header, *rows = viewer.get(f"{ready.url.path}/file").text.splitlines()
    assert header == "variable,model,lead,metric,value,n"
    assert {row.split(",")[2] for row in rows} == {"2"}


def test_the_audit_shows_seasons_and_says_when_days_were_seen(new_console):
    empty = new_console('forecast.stations.a.model = "periodic"')
    months = river()
    days = [value + day % 5 for day, value in enumerate(months.repeat(months.index.days_in_month))]
    ingest(empty.work, dated(days, "2000-01-01"), "days.csv")
    hindcast(
        empty.work, date(2011, 6, 1), date(2011, 6, 1), select_series(empty.work.installation), 9
    )
    viewer = empty.as_("viewer")
    text = viewer.read("/audit")
    assert "had already seen 9 days of their first month" in text
    assert "Flow, next 6 months" in text
    assert "next 12 months" not in text
    assert "(9) are audited apart" in viewer.read("/audit", day=0)


def test_a_stations_page_says_when_a_fallback_leads(new_console):
    console = new_console('forecast.stations.new.model = "combined"')
    deliver(console.work, {"new": river("2009-07")})
    forecast(console.work, date(2011, 12, 1), select_series(console.work.installation))
    text = console.as_("viewer").read("/station", code="new")
    assert "Climatology stands in for Blend (the record is too short). With so few years" in text


def test_an_audit_of_a_backward_period_is_refused(console):
    page = console.as_("viewer").get("/audit?from=2011-12&to=2011-10")
    assert "The first month is after the last." in text_of(page)
