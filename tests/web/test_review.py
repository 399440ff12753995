"""The grounds for a flag, finding flags, and ruling on many; and the preview of a list."""

import html
import re

import numpy as np
import pytest

from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.stations import edit_station
from hydromon.store.revisions import latest_revision
from tests.support.samples import dated, days, deliver, observations, river, stations
from tests.web.serving import text_of


@pytest.fixture
def operator(empty):
    """Three gauges of one river. Two have a slip, and the third a false day."""
    noise = np.exp(np.random.default_rng(0).normal(0, 0.03, (3, 144)))
    records = {code: (river() * noise[at]).round(2) for at, code in enumerate(("a", "b c", "d"))}
    records["a"]["2009-03"] *= 10
    records["b c"]["2005-08"] *= 10
    deliver(empty.work, records)
    ingest(empty.work, dated([150, 151, -5, 152], "2012-01-01", station="d"), "days.csv")
    edit_station(empty.work, "a", {"name": "São João"})
    return empty.as_("operator")


def ticks(page):
    return {
        n: html.unescape(v) for n, v in re.findall(r'name="(flag-.*?)" value="(.*?)"', page.text)
    }


def revision(work):
    with work.database.snapshot() as connection:
        return latest_revision(connection)


def test_a_flag_is_found_by_name_and_shown_beside_its_neighbours(operator):
    found = operator.read("/review", q="sao jo")
    assert "1 flagged value awaits" in found
    own, *others = map(int, re.findall(r"(\d+)% of normal", found.replace(",", "")))
    assert len(others) == 2
    assert all(8 < own / other < 12 for other in others)
    assert "None matches" in operator.read("/review", q="nowhere")
    assert "Aug 2005" not in operator.read("/review", **{"from": "2006-01"})
    assert len(ticks(operator.get("/review?quality=bad"))) == 1


def test_a_duplicate_shows_its_other_value_and_a_doubted_month_its_days(empty):
    ingest(empty.work, b"station,month,value\na,2020-01,10\na,2020-01,12.5\n", "twice.csv")
    twice = dated([20 + n % 3 for n in range(30)], station="b") + b"b,2021-04-07,31\n"
    ingest(empty.work, twice, "days.csv")
    text = empty.as_("viewer").read("/review")
    assert "Jan 2020: 10 m³/s / 12.5 m³/s twice.csv" in text
    assert "7 April 2021: 20 m³/s / 31 m³/s days.csv" in text
    assert "Day 7: 31 m³/s · The file gives it twice" in text


def test_ticked_months_and_days_are_ruled_on_as_one_revision_or_not_at_all(empty, operator):
    chosen, before = ticks(operator.get("/review")), revision(empty.work)
    assert len(chosen) == 3
    refused = operator.submit("/review/many", verdict="accepted", why="checked", **chosen)
    assert "d: -5 cannot be a day's flow" in text_of(refused)
    assert revision(empty.work) == before
    operator.finish(operator.submit("/review/many", verdict="rejected", why="slips", **chosen))
    assert revision(empty.work) == before + 1
    assert (observations(empty.work)["test"] == "rejected by otto").sum() == 2
    assert days(empty.work).loc[("flow", "2012-01-03"), "test"] == "rejected by otto"


def test_all_that_match_are_ruled_on_only_if_they_are_those_that_were_shown(empty, operator):
    stale = operator.submit("/review/many", verdict="accepted", why="real", all="1")
    assert "The flags have changed" in text_of(stale)
    assert "Choose the flags" in text_of(
        operator.submit("/review/many", verdict="accepted", why="x")
    )
    operator.finish(
        operator.submit("/review/many", verdict="accepted", why="real", all="1", q="joão")
    )
    ruled = observations(empty.work).query("test == 'accepted by otto'")
    assert list(ruled.index) == [("a", "2009-03")]


def test_a_list_of_stations_is_previewed_and_stored_once(empty, operator):
    file = ("list.csv", b"code,name\na,Ponte <Nova>\nz,Colatina\n")
    preview = operator.finish(operator.submit("/station/import", file, preview="yes"))
    assert "a Name São João Ponte <Nova>" in text_of(preview)
    assert "z Colatina" in text_of(preview)
    assert "z" not in stations(empty.work)
    confirm = re.search(r"/station/import/\w+", preview.text)[0]
    assert "were imported" in text_of(operator.finish(operator.submit(confirm)))
    assert stations(empty.work)["a"].name == "Ponte <Nova>"
    assert "Nothing changed" in text_of(operator.finish(operator.submit(confirm)))
