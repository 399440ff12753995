"""The first page, and a station's."""

import re

import pytest

from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.stations import edit_station
from hydromon.store.bulletins import file_content, file_named
from tests.support.samples import dated, deliver, river
from tests.web.serving import text_of


def counts(page):
    return [int(each) for each in re.findall(r"</i>(\d+)</b>", page.text)]


def test_only_current_values_are_counted_and_coloured(console):
    deliver(console.work, {"old": river("1970-01", "1987-05", 2)})
    for code, latitude in (("A", -19), ("old", -20)):
        edit_station(console.work, code, {"latitude": latitude, "longitude": -41})
    viewer = console.as_("viewer")
    page = viewer.get("/")
    assert (sum(counts(page)[:5]), sum(counts(page)[5:])) == (1, 1)
    assert "0 Flags since Jan 2011" in text_of(page)
    assert "<title>old: no value</title>" in page.text
    assert "1 station has no position" in text_of(page)
    assert re.search(r"<title>São João: (no clear|lean|likely)", viewer.get("/?map=ahead").text)


def test_it_lists_the_thresholds_and_levels_that_the_latest_good_values_cross(console):
    operator = console.as_("operator")
    edit_station(console.work, "B", {"low_threshold": 900})
    assert "Beyond a threshold" not in operator.read("/")
    edit_station(console.work, "A", {"low_threshold": 900})
    assert "São João ▼ Low threshold 900" in operator.read("/")
    ingest(console.work, dated([950, 960, 970], "2012-01-01", station="A"), "days.csv")
    for name, value in (("<Alerta>", "940"), ("Cheia", "965,5")):
        operator.finish(
            operator.submit("/station/level", code="A", level=name, side="high", value=value)
        )
    assert "(1) São João ▲ Cheia 965.5 970 m³/s · 3 January 2012" in operator.read("/")
    operator.finish(operator.submit("/station/level", code="A", level="Cheia", remove="yes"))
    assert "▲ <Alerta> 940" in operator.read("/")
    refused = operator.submit("/station/level", code="A", level="x", side="high", value="many")
    assert "must be a number" in text_of(refused)


def test_a_stations_page_has_the_chances_of_the_bulletin(console):
    with console.work.database.snapshot() as connection:
        file = file_named(connection, "2011-12/bulletin-2011-12-r1-en.html")
        bulletin = file_content(connection, file).decode().partition('id="series-1"')[2]
    bar = re.search(r'<td class="odds">(.*?)</td>', bulletin)[1]
    printed = [float(each) / 100 for each in re.findall(r"width:([\d.]+)%", bar)]
    page = console.as_("viewer").get("/station?code=A")
    bar = re.search(r'<svg class="odds".*?</svg>', page.text)[0]
    shown = [float(each) for each in re.findall(r'width="([\d.]+)"', bar)]
    assert shown == pytest.approx(printed, abs=0.001)
    assert "Jan–Mar 2012" in text_of(page)


def test_the_chart_is_given_days_with_their_rain_and_readings_with_their_faults(empty):
    hourly = [50 + hour % 7 for hour in range(96)]
    hourly[30] = -5
    ingest(empty.work, dated(hourly, step="h"), "logger.csv")
    ingest(empty.work, dated([0, 12.5], heading="rain (mm)"), "rain.csv")
    viewer, april = empty.as_("viewer"), 2021 * 12 + 3
    assert f'"readings": [{april}]' in viewer.get("/station?code=a").text
    asked = {"code": "a", "variable": "flow"}
    days = viewer.get("/station/detail", params=asked | {"grain": "days", "from": "2021-01"}).json()
    assert [point[:2] for point in days["points"]] == [[april, n + 0.5] for n in range(4)]
    assert days["rain"] == [[april, 0.5, 0], [april, 1.5, 12.5]]
    asked |= {"grain": "readings", "from": "2021-04"}
    readings = viewer.get("/station/detail", params=asked).json()["points"]
    assert [point[2] for point in readings] == hourly
    assert [point[1:4] for point in readings if point[3] != "good"] == [[1.25, -5, "bad"]]


def test_a_viewer_makes_a_stations_study(empty):
    deliver(empty.work, {"a": river(last="2001-06")})
    viewer = empty.as_("viewer")
    ready = viewer.finish(viewer.submit("/station/study", code="a", format="pdf"))
    assert "study-a-flow-en.pdf" in text_of(ready)
    assert viewer.get(f"{ready.url.path}/file").content.startswith(b"%PDF")
