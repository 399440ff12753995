"""A month cut part-way is settled again from what was delivered, with no later day in sight."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from hydromon.pipeline.forecasting.forecast import forecast
from hydromon.pipeline.forecasting.provenance import trace
from hydromon.pipeline.forecasting.rebuild import Rebuilder
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.reread import reread
from hydromon.pipeline.intake.retract import retract
from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.selection import select_series
from tests.support.catchments import BY_THE_DAY, deliver_days, flow, outlooks, rain
from tests.support.samples import curve, dated

DECEMBER, JANUARY = date(2011, 12, 1), "2012-01-01"
FLOWS = flow()["2005-01-01":]


@pytest.fixture
def work(new_work):
    return with_history(new_work(BY_THE_DAY))


def with_history(work):
    deliver_days(work, "a", FLOWS[:"2011-12-31"])
    return work


def issue(work):
    [outcome] = forecast(work, DECEMBER, select_series(work.installation, ["a"], "flow"), 9)
    return outcome.status


def known(work):
    [series], outlook = select_series(work.installation, ["a"], "flow"), outlooks(work)[-1]
    with work.database.snapshot() as connection:
        return Rebuilder([series.station]).rebuild(connection, series, outlook).known


def hourly_flows():
    return (FLOWS[JANUARY] + 5 * np.sin(np.arange(31 * 24) / 40)).round(3)


def logged_spike(work, days):
    """Only the next day's readings show the last of the 9th to be a spike."""
    hours = hourly_flows()
    hours[9 * 24 - 1] *= 6
    return ingest(work, dated(hours[: days * 24], JANUARY, "h"), "logger.csv")


def false_stage(work, days):
    """A fall to 99 is suspect, and bad once the 10th repeats it. All comes under an alias."""
    edit_station(work, "a", {"aliases": "00048000"})
    low_water = curve("01/01/2012", "31/12/2012", a=60).replace(b"100,0", b"50,0")
    ingest(work, low_water.replace(b";1,0;", b";0,0;"), "curve.csv")
    stages = (13 * np.sqrt(FLOWS["2011-01-01":"2012-01-31"])).round(1)
    stages["2012-01-09":"2012-01-10"] = 99
    cells = stages[: f"2012-01-{days:02}"]
    content = dated(cells, "2011-01-01", heading="stage (cm)", station="00048000")
    return ingest(work, content, "stage.csv")


def doubted_code(work, days):
    """The provider doubts the 9th, and the 10th makes it bad."""
    flows = (FLOWS[JANUARY:"2012-01-31"] * np.minimum(np.linspace(1, 6, 31), 2.1)).round(3)
    flows["2012-01-09":"2012-01-10"] = 99
    rows = [f"a,{d},{v},{'suspect' if d.day == 9 else 'good'}" for d, v in flows[:days].items()]
    ingest(work, "\n".join(["station,date,flow (m3/s),quality", *rows]).encode(), "doubt.csv")


def failing_gauge(work, days):
    """An hour lost on the 5th is of no account until many more are."""
    deliver_days(work, "a", rain()["2005-01-01":"2011-12-31"], "rain")
    hours = [float(n % 7 == 0) * (1 + n % 5) for n in range(days * 24)]
    lost = [n == 4 * 24 + 3 or (n > 9 * 24 and n % 24 > 19) for n in range(days * 24)]
    cells = [None if gone else value for gone, value in zip(lost, hours, strict=True)]
    ingest(work, dated(cells, JANUARY, "h", "rain (mm)"), "gauge.csv")


@pytest.mark.parametrize(
    ("deliver_january", "offered"),
    [(logged_spike, 9), (false_stage, 8), (doubted_code, 8), (failing_gauge, 9)],
)
def test_later_days_of_the_month_cannot_change_those_offered(
    new_work, work, deliver_january, offered
):
    seen = []
    for each, days in ((work, 9), (with_history(new_work(BY_THE_DAY)), 31)):
        deliver_january(each, days)
        issue(each)
        made_from = known(each)
        seen.append(made_from.predictors.get("rain", made_from.days))
    assert seen[0][JANUARY:].count() == offered
    pd.testing.assert_series_equal(*seen, check_exact=True)


def test_later_readings_leave_an_outlook_standing(work):
    logged_spike(work, 9)
    issue(work)
    logged_spike(work, 31)
    assert issue(work) == "unchanged"
    assert [
        each.outlook.current for each in trace(work.installation, "a", DECEMBER, variable="flow")
    ] == [True]


@pytest.mark.parametrize(("deliver_january", "offered"), [(logged_spike, 9), (false_stage, 8)])
def test_a_cut_month_is_recomputed_as_it_stood(work, deliver_january, offered):
    delivered = deliver_january(work, 31)
    issue(work)
    before = known(work).days
    assert before[JANUARY:].count() == offered
    decide(work, "rejected", "a", "flow", [date(2012, 1, 2)], "weed", on_days=True)
    ingest(work, curve("01/01/2012", "31/12/2012", a=50), "curve.csv")
    ingest(work, dated(hourly_flows()[:72] + 1, JANUARY, "h"), "again.csv")
    deliver_days(work, "a", FLOWS["2012-01-05":"2012-01-06"] + 2)
    edit_station(work, "a", {"aliases": ""})
    reread(work)
    retract(work, delivered.delivery, "provisional")
    pd.testing.assert_series_equal(known(work).days, before, check_exact=True)
    [traced] = trace(work.installation, "a", DECEMBER, variable="flow")
    assert {each.difference for each in traced.forecasts} == {0}


def test_a_rejected_month_of_stage_gives_no_days_of_flow(work):
    false_stage(work, 31)
    decide(work, "rejected", "a", "stage", [date(2012, 1, 1)], "the staff had moved")
    issue(work)
    assert outlooks(work)[-1].days_seen == 0
