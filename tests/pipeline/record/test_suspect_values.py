"""A suspect value that nobody has accepted is shown, and counts for nothing."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from hydromon.days import Day
from hydromon.pipeline.forecasting.forecast import forecast
from hydromon.pipeline.forecasting.provenance import trace
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.record.settle.course import bears_out
from hydromon.pipeline.selection import select_series
from hydromon.store.overview import overview
from hydromon.variables import VARIABLES
from tests.support.samples import dated, deliver, forecasts, observations, river

DECEMBER = date(2011, 12, 1)
ENGLISH = '[bulletin]\nlanguages = ["en"]'


def slipped(values, factor, month="2011-12"):
    values = values.copy()
    values[month] = round(values[month] * factor, 3)
    return values


def medians(work):
    """Of the next month, by model, from the latest forecasts."""
    forecast(work, DECEMBER, select_series(work.installation, ["a"]))
    return forecasts(work).query("lead == 1 and station == 'a'").groupby("model")["q50"].last()


def bulletin(work):
    return next(e for e in run_month(work).publication.files if e.suffix == ".html").read_text()


@pytest.mark.parametrize("factor", [100, 10, 0.01])
def test_a_slip_in_the_last_month_drags_no_model(new_work, rivers, factor):
    doce, sound, work = rivers["56994500"]["1980":"2011"], new_work(), new_work()
    deliver(sound, {"a": doce})
    deliver(work, {"a": slipped(doce, factor)})
    assert (medians(work) / medians(sound)).between(0.7, 1.4).all()
    [traced] = trace(work.installation, "a", DECEMBER)
    assert traced.matches


def test_it_makes_no_headline_until_it_is_accepted(new_work):
    work = new_work(ENGLISH)
    deliver(work, {"a": slipped(river(), 10), "b": river(seed=1)})
    page, doubted = bulletin(work), medians(work)["combined"]
    assert "record high" not in page
    assert "is suspect at a, and counts for nothing" in page
    assert "Data are late" not in page
    with work.database.snapshot() as connection:
        glance = overview(connection)[0]
    assert (glance.last_month, glance.last_quality, glance.last_class) == (
        DECEMBER,
        "suspect",
        None,
    )

    decide(work, "accepted", "a", None, [DECEMBER], "a dam broke")
    assert "A record high for the month at a" in bulletin(work)
    assert medians(work)["combined"] > 1.3 * doubted


def test_it_makes_no_normal(new_work):
    work = new_work(ENGLISH)
    deliver(work, {"a": slipped(river(), 100, "2005-12")})
    with work.database.snapshot() as connection:
        [glance] = overview(connection)
    others = river()[river().index.month == 12].drop("2005-12")
    assert glance.percent_of_normal == pytest.approx(100 * others.iloc[-1] / others.mean())


def test_a_rejected_value_is_not_called_late(new_work):
    work = new_work(ENGLISH)
    deliver(work, {"a": river(), "b": river(seed=1)})
    decide(work, "rejected", "a", None, [DECEMBER], "sensor buried")
    page = bulletin(work)
    assert "value was rejected at a" in page
    assert "Data are late" not in page
    assert "behind" not in page


def test_a_flood_that_the_neighbours_share_counts(work):
    noise = np.random.default_rng(0).lognormal(0, 0.03, (3, len(river())))
    deliver(
        work,
        {
            code: (slipped(river(), 8) * each).round(3)
            for code, each in zip("abc", noise, strict=True)
        },
    )
    assert observations(work).loc[("a", "2011-12"), "quality"] == "good"


@pytest.mark.parametrize(
    ("december", "quality"),
    [(1 + 14 * np.sin(np.linspace(0, np.pi, 31)) ** 2, "good"), (np.full(31, 7), "suspect")],
)
def test_a_flood_counts_if_its_days_bear_it_out(work, december, quality):
    deliver(work, {"a": river(last="2011-09")})
    span = pd.date_range("2011-10-01", "2011-12-31")
    days = np.linspace(river()["2011-10"], river()["2011-12"], len(span))
    days *= np.random.default_rng(0).lognormal(0, 0.03, len(span))
    days[-31:] *= december
    ingest(work, dated(days.round(2), "2011-10-01"), "days.csv")
    last = observations(work).loc[("a", "2011-12")]
    assert (last["value"] > 5 * river()["2011-12"], last["quality"]) == (True, quality)


@pytest.mark.parametrize(
    ("values", "borne_out"),
    [
        ([10] * 5 + list(np.geomspace(400, 15, 25)), True),
        ([10] * 15 + [100] * 15, False),
        ([10] * 10 + [100] * 10 + [10] * 10, False),
        ([1] * 30, False),
    ],
)
def test_a_river_recedes_by_degrees_and_a_wrong_unit_does_not(values, borne_out):
    days = [Day(float(each)) for each in values]
    assert bears_out(np.mean(values), days, [Day(10.0)], VARIABLES["flow"]) == borne_out
