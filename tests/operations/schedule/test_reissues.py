"""The scheduler and the days of the month under way."""

from datetime import date

import pytest

from hydromon.operations.mail.subscriptions import subscribe
from hydromon.pipeline.forecasting.standing import freshest
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.selection import one_series
from hydromon.store.bulletins import list_editions
from tests.support.catchments import BY_THE_DAY, deliver_days, flow, outlooks
from tests.support.fixtures import at, with_settings
from tests.support.samples import deliver, river
from tests.support.unattended import run_pass, titles

JOBS = ["train", "forecast", "verify", "bulletin"]
FLOWS = flow()["2005-01-01":]


@pytest.fixture
def work(new_work):
    work = at(new_work(BY_THE_DAY), 2012, 1, 1)
    deliver_days(work, "a", FLOWS[:"2011-12-31"])
    return work


def live(work, day, month=1, behind=1):
    """That day's pass, after the days that have come in by then."""
    now = at(work, 2012, month, day, 12)
    deliver_days(now, "a", FLOWS["2011-12-25" : f"2012-{month:02}-{day:02}"][:-behind])
    done = run_pass(now, only=JOBS)
    assert not done.failed
    return titles(done)


def cut_offs(work, basin=None):
    with work.database.snapshot() as connection:
        found = [each for each in list_editions(connection)[::-1] if each.basin == basin]
    return [(each.month.month, each.revision, each.cut_off_day) for each in found]


def bulletin(work, name):
    return " ".join((work.installation.bulletins / name).read_text().split())


def test_forecasts_are_reissued_on_the_set_days_and_the_bulletin_stands(work):
    passes = {day: live(work, day) for day in (1, 2, 9, 10, 11, 19, 22, 23)}
    assert [day for day, done in passes.items() if "forecast 2011-12" in done] == [1, 10, 22]
    assert [(each.kind, each.days_seen) for each in outlooks(work)] == [
        ("issued", 0),
        ("issued", 9),
        ("issued", 19),
    ]
    assert cut_offs(work) == [(12, 1, 0)]


def test_a_setting_names_the_days(work):
    live(with_settings(work, f"{BY_THE_DAY}reissue_days = [3, 6]"), 25)
    assert [each.days_seen for each in outlooks(work)] == [0, 5, 24]


def test_a_bulletin_takes_the_days_to_date_and_its_revisions_keep_them(work):
    deliver(work, {"late": river("2005-01", "2011-11")})
    live(work, 9, behind=3)
    assert cut_offs(work) == []
    live(work, 10, behind=3)
    assert "1 of the 2 forecasts saw part of January 2012, up to 7 January 2012." in bulletin(
        work, "2011-12/bulletin-2011-12-r1-en.html"
    )
    assert not any("bulletin 2011-12" in live(work, day) for day in (11, 21))
    deliver(work, {"late": river("2005-01")})
    edit_station(work, "a", {"basin": "Doce"})
    subscribe(work, "reader@example.org", basin="Doce")
    live(work, 22)
    assert (cut_offs(work), cut_offs(work, "Doce")) == ([(12, 1, 7), (12, 2, 7)], [(12, 1, 7)])
    assert not run_month(at(work, 2012, 1, 23)).publication.new

    deliver_days(at(work, 2012, 1, 23), "a", FLOWS["2012-01-07":"2012-01-07"] * 1.02)
    run_pass(work, 2012, 1, 24, 12, only=JOBS)
    assert [each.days_seen for each in outlooks(work)][-2:] == [19, 7]
    with work.database.snapshot() as connection:
        assert freshest(connection, one_series(connection, "a"), outlooks(work)).days_seen == 19


def test_the_next_bulletin_counts_like_with_like(work):
    run_pass(work, 2012, 1, 1, 12, only=["forecast"])
    live(work, 5)
    live(work, 20)
    live(work, 8, month=2)
    text = bulletin(work, "2012-01/bulletin-2012-01-r1-en.html")
    assert "forecast (issued, with data up to 4 January 2012) was" in text
    assert "· issued forecasts that saw part of their first month<" in text
    assert "· issued forecasts<" in text


def test_a_bulletin_made_by_hand_with_no_days_sees_none(work):
    live(work, 10)
    report = run_month(at(work, 2012, 1, 11), date(2011, 12, 1), day=0)
    assert cut_offs(work) == [(12, 1, 9), (12, 2, 0)]
    assert "seen part" not in report.publication.files[1].with_suffix(".html").read_text()
