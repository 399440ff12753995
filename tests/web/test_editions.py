from datetime import date

import pytest

from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.publishing.editions import withdraw
from hydromon.store.drafts import list_drafts
from tests.support.samples import stations
from tests.support.unattended import editions
from tests.web.serving import text_of

DECEMBER, FIRST = date(2011, 12, 1), "/bulletins/2011-12/bulletin-2011-12-r1-en.html"


@pytest.fixture
def public(new_console, stocked):
    return new_console("web.public_bulletins = true", template=stocked)


def test_a_month_is_drafted_commented_on_published_and_withdrawn(public):
    operator, stranger = public.as_("operator"), public.stranger()
    decide(public.work, "corrected", "A", None, [DECEMBER], "typo", 150.0)
    draft = text_of(operator.finish(operator.submit("/jobs/run", month="2011-12")))
    assert "Draft of revision 2" in draft
    assert "B: flow is late, with data to 2011-09" in draft
    assert "Revision 2" not in text_of(stranger.get("/bulletins"))
    assert stranger.get("/drafts/bulletin-2011-12-draft-en.html").status_code == 303

    with public.work.database.snapshot() as connection:
        [unsigned] = list_drafts(connection)
    words = {"text-en": "A wet month.", "signature": "Ana Lima"}
    operator.finish(operator.submit("/edition/comment", month="2011-12", **words))
    assert "A wet month." in operator.get("/drafts/bulletin-2011-12-draft-en.html").text
    stale = operator.finish(operator.submit("/edition/approve", month="2011-12", draft=unsigned.id))
    assert "has changed since that draft" in text_of(stale)

    with public.work.database.snapshot() as connection:
        [signed] = list_drafts(connection)
    operator.finish(operator.submit("/edition/approve", month="2011-12", draft=signed.id))
    assert editions(public.work) == ["2011-12 r1", "2011-12 r2"]
    assert operator.submit("/edition/withdraw", month="2011-12", why=" ").status_code == 400
    operator.submit("/edition/withdraw", month="2011-12", why="too soon")
    assert "The reason given: too soon" in text_of(operator.get("/edition?month=2011-12"))


def test_the_public_is_not_listed_what_no_longer_stands_and_is_told_if_it_opens_it(public):
    stranger, program = public.stranger(), public.with_token("viewer")
    original = stranger.get(FIRST).content
    decide(public.work, "corrected", "A", None, [DECEMBER], "typo", 150.0)
    run_month(public.work)
    assert {e["revision"] for e in stranger.get("/api/v1/bulletins").json()["items"]} == {2}
    assert "was replaced on" in stranger.get(f"/api/v1{FIRST}?original=true").text
    assert program.get(f"/api/v1{FIRST}?original=true").content == original
    withdraw(public.work, DECEMBER, None, "too soon")
    assert not stranger.get("/api/v1/bulletins").json()["items"]
    assert "r1-en" not in stranger.get("/bulletins").text
    states = {e["state"] for e in program.get("/api/v1/bulletins").json()["items"]}
    assert states == {"replaced", "withdrawn"}


def test_a_station_is_closed_and_removed(console):
    operator = console.as_("operator")
    operator.submit("/station/duties", code="B", status="closed", in_bulletin="yes")
    assert "This station is closed." in text_of(operator.get("/station?code=B"))
    assert "months late" not in text_of(operator.get("/"))
    assert operator.submit("/station/remove", code="B", why="").status_code == 400
    operator.submit("/station/remove", code="B", why="a mistake")
    assert list(stations(console.work)) == ["A"]
