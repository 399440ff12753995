"""Days, rain and ocean indices: what a forecast sees of them, and when it is made again."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from hydromon.errors import InputError
from hydromon.pipeline.forecasting.forecast import forecast
from hydromon.pipeline.forecasting.hindcast import hindcast
from hydromon.pipeline.forecasting.provenance import trace
from hydromon.pipeline.forecasting.rebuild import Rebuilder
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.rain_gauges import link_gauges
from hydromon.pipeline.intake.retract import retract
from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.selection import select_cut_off, select_series
from hydromon.store.sql import execute
from tests.support.catchments import (
    BY_THE_DAY,
    deliver_days,
    deliver_index,
    flow,
    index,
    outlooks,
    rain,
)
from tests.support.fixtures import at, with_settings
from tests.support.samples import days, deliver, forecasts, river

DECEMBER = date(2011, 12, 1)
INDICES = {"nino34": index(), "tna": index(1), "tsa": index(2)}


@pytest.fixture
def work(new_work):
    return new_work(BY_THE_DAY)


def rivers(work):
    return select_series(work.installation, ["a"], "flow")


def issue(work, day=0, month=DECEMBER):
    [outcome] = forecast(work, month, rivers(work), day)
    return outcome.status


def known(work):
    """What the last outlook was made from."""
    [series], outlook = rivers(work), outlooks(work)[-1]
    with work.database.snapshot() as connection:
        return Rebuilder([series.station]).rebuild(connection, series, outlook).known


def fits(work, model="periodic"):
    with work.database.snapshot() as connection:
        statement = "SELECT summary -> 'offered' FROM fits WHERE model = :model ORDER BY id"
        return list(execute(connection, statement, model=model).scalars())


def supply(work, flows, rains, indices):
    deliver_days(work, "a", flows)
    deliver_days(work, "g", rains, "rain")
    link_gauges(work, "a", ["g"])
    return [deliver_index(work, name, values) for name, values in indices.items()]


@pytest.mark.parametrize(("day", "last"), [(0, "2011-12-31"), (9, "2012-01-09")])
def test_later_days_rain_and_indices_cannot_change_a_forecast(new_work, day, last):
    early, late = new_work(BY_THE_DAY), new_work(BY_THE_DAY)
    flows, rains = flow(), rain()
    # A rise that only the days after it can show to be false.
    flows["2012-01-09"] *= 5.5
    supply(early, flows[:last], rains[:last], {n: v[:"2011-11"] for n, v in INDICES.items()})
    rains[rains.index > last] *= 3
    flows[flows.index > last] *= 0.9
    supply(late, flows, rains, INDICES)
    for work in (early, late):
        issue(work, day)
    assert set(forecasts(late)["days_seen"]) == {day}
    pd.testing.assert_frame_equal(forecasts(early), forecasts(late), check_exact=True)
    one, other = known(early), known(late)
    pd.testing.assert_series_equal(one.days, other.days, check_exact=True)
    assert other.offered == ["days", "atlantic", "nino34", "rain"]
    for name, values in other.predictors.items():
        pd.testing.assert_series_equal(one.predictors[name], values, check_exact=True)


def test_each_predictor_ends_where_it_would_have_been_known(work):
    supply(work, flow(), rain(), INDICES | {"oni": index(3)})
    chosen = BY_THE_DAY.replace("[forecast]", '[forecast]\nindices = ["atlantic", "oni"]')
    issue(with_settings(work, chosen), 9)
    seen = known(work)
    ends = {name: str(values.index[-1]) for name, values in seen.predictors.items()}
    assert ends == {"atlantic": "2011-11", "oni": "2011-11", "rain": "2012-01-09"}
    # NOAA gives the mean of September to November under October.
    assert seen.predictors["oni"].iloc[-1] == pytest.approx(index(3)["2011-10"])
    np.testing.assert_allclose(seen.days, flow()[:"2012-01-09"])
    np.testing.assert_allclose(seen.predictors["rain"][-40:], rain()[:"2012-01-09"][-40:])
    np.testing.assert_allclose(seen.predictors["atlantic"], (index(1) - index(2))[:"2011-11"])


def test_a_month_cut_part_way_is_judged_with_no_later_day_in_sight(work):
    flows = flow()
    flows["2012-01-09"] *= 5.5
    deliver_days(work, "a", flows)
    assert days(work).loc[("flow", "2012-01-09"), "quality"] != "good"
    issue(work, 9)
    assert known(work).days["2012-01-09"] == pytest.approx(flows["2012-01-09"])
    issue(work, 12)
    assert np.isnan(known(work).days["2012-01-09"])


def test_rulings_and_a_providers_doubts_hold_in_a_month_cut_part_way(work):
    flows = flow()
    flows["2012-01-03"] *= 10
    flows["2012-01-06"] *= 10
    deliver_days(work, "a", flows)
    doubted = f"station,date,flow (m3/s),quality\na,2012-01-08,{flows['2012-01-08']},suspect\n"
    ingest(work, doubted.encode(), "doubt.csv")
    decide(work, "accepted", "a", None, [date(2012, 1, 3)], "a gate opened", on_days=True)
    decide(work, "rejected", "a", None, [date(2012, 1, 1)], "sensor dry", on_days=True)
    issue(work, 9)
    january = known(work).days["2012-01-01":]
    assert january.index[january.isna()].day.tolist() == [1, 6, 8]


def test_the_days_of_a_rejected_month_do_not_count(work):
    supply(work, flow(), rain(), {})
    decide(work, "rejected", "a", None, [date(2011, 10, 1), date(2012, 1, 1)], "silted")
    decide(work, "rejected", "g", None, [date(2011, 9, 1)], "blocked")
    issue(work, 9)
    seen = known(work)
    assert seen.days["2011-09-01":].resample("M").count().tolist() == [30, 0, 30, 31, 0]
    assert seen.predictors["rain"]["2011-08-01":"2011-10-31"].resample("M").count().tolist() == [
        31,
        0,
        31,
    ]


def test_an_outlook_stands_until_data_up_to_its_cut_off_are_revised(work):
    supply(work, flow()[:"2012-01-09"], rain()[:"2012-01-05"], {"nino34": index()[:"2011-09"]})
    assert [issue(work, 9), issue(work), issue(work, 9)] == ["done", "done", "unchanged"]
    supply(work, flow() * np.where(flow().index > "2012-01-09", 3, 1), rain(), {"nino34": index()})
    assert [issue(work, 9), issue(work)] == ["unchanged", "unchanged"]
    deliver_days(work, "a", flow()["2012-01-08":"2012-01-08"] * 1.01)
    assert [issue(work, 9), issue(work), issue(work, 7)] == ["done", "unchanged", "done"]
    traced = trace(work.installation, "a", DECEMBER)
    assert [each.outlook.current for each in traced] == [False, True, True, True]
    assert len(fits(work)) == 1


def test_days_that_change_and_leave_their_month_alike_make_a_forecast_but_no_fit(work):
    deliver_days(work, "a", flow())
    issue(work)
    deliver_days(work, "a", flow()["2011-12-30":"2011-12-31"] + np.array([-1, 1]))
    assert issue(work) == "done"
    assert len(fits(work)) == 1


def test_a_station_with_nothing_more_to_see_gets_no_second_outlook(work):
    deliver(work, {"a": river(last="2012-03")})
    assert [issue(work, 9), issue(work), issue(work, 19)] == ["done", "unchanged", "unchanged"]
    deliver_days(work, "a", flow()["2012-01-01":"2012-01-04"])
    assert [issue(work, 9), issue(work, 19), issue(work)] == ["done", "unchanged", "unchanged"]
    assert [each.days_seen for each in outlooks(work)] == [0, 4]


def test_rain_alone_counts_as_seeing_part_of_the_month(work):
    deliver(work, {"a": river()})
    deliver_days(work, "a", rain()[:"2012-01-06"], "rain")
    issue(work, 9)
    assert [(each.days_seen, each.gauges) for each in outlooks(work)] == [(6, ["a"])]


def test_a_late_station_and_a_model_of_months_see_no_part_of_the_next(new_work, work):
    deliver_days(work, "a", flow()[:"2011-12-12"])
    issue(work, 9)
    assert [(each.origin.month, each.days_seen) for each in outlooks(work)] == [(11, 0)]
    monthly = new_work(BY_THE_DAY.replace('"periodic"', '"sarima"\nalso = ["periodic"]'))
    deliver_days(monthly, "a", flow())
    assert [issue(monthly, 9), issue(monthly, 19)] == ["done", "unchanged"]
    assert [each.days_seen for each in outlooks(monthly)] == [0]
    [traced] = trace(monthly.installation, "a", DECEMBER)
    assert {each.difference for each in traced.forecasts} == {0}


def test_a_fit_is_due_when_something_is_offered_that_it_never_saw(work):
    deliver_days(work, "a", flow())
    deliver_days(work, "g", rain(), "rain")
    issue(work)
    link_gauges(work, "a", ["g"])
    assert issue(work) == "done"
    link_gauges(work, "a", [])
    issue(work, month=date(2012, 1, 1))
    assert fits(work) == [["days"], ["days", "rain"]]
    assert len(fits(work, "sarima")) == 1


def test_each_kind_is_recomputed_after_days_links_and_indices_have_changed(work):
    delivered = supply(work, flow(), rain(), INDICES)
    issue(at(work, 2012, 1, 2))
    issue(at(work, 2012, 1, 10), 9)
    hindcast(work, DECEMBER, DECEMBER, rivers(work), 19)
    before = known(work)
    retract(work, delivered[0].delivery, "provisional")
    deliver_days(work, "h", rain(1), "rain")
    supply(work, flow(2), rain(2), {"tna": index(5)})
    link_gauges(work, "a", ["h"])
    traced = trace(work.installation, "a", DECEMBER)
    assert [(each.outlook.kind, each.outlook.days_seen, each.last_day) for each in traced] == [
        ("issued", 0, date(2011, 12, 31)),
        ("issued", 9, date(2012, 1, 9)),
        ("hindcast", 19, date(2012, 1, 19)),
    ]
    assert {forecast.difference for each in traced for forecast in each.forecasts} == {0}
    for name in ("rain", "nino34", "atlantic"):
        pd.testing.assert_series_equal(known(work).predictors[name], before.predictors[name])


def test_a_hindcast_with_a_day_equals_what_would_have_been_issued(new_work):
    replayed, live = new_work(BY_THE_DAY), new_work(BY_THE_DAY)
    supply(replayed, flow(), rain(), INDICES)
    span = DECEMBER, date(2012, 2, 1), rivers(replayed)
    assert hindcast(replayed, *span, 9).made == 3
    for month in pd.period_range("2011-12", "2012-02", freq="M"):
        then, last = at(live, 2012, (month + 1).month, 10, 12), f"{month + 1}-09"
        supply(then, flow()[:last], rain()[:last], {n: v[: month - 1] for n, v in INDICES.items()})
        issue(then, 9, month.start_time.date())
    pd.testing.assert_frame_equal(forecasts(replayed).assign(kind="issued"), forecasts(live))
    assert hindcast(replayed, *span, 9).already_made == 3
    assert hindcast(replayed, *span).made == 3
    hindcast(replayed, *span, 30)
    assert [each.days_seen for each in outlooks(replayed)][2::3] == [30, 28, 30]


def test_a_day_names_the_cut_off(work):
    deliver(work, {"a": river()})
    assert select_cut_off(work, None, date(2012, 1, 9)) == (DECEMBER, 9)
    assert select_cut_off(work, DECEMBER, date(2011, 12, 31)) == (DECEMBER, 0)
    with pytest.raises(InputError, match="last whole month is 2012-01, not 2011-12"):
        select_cut_off(work, DECEMBER, date(2012, 1, 31))
    with pytest.raises(InputError, match="2024-06-16 is in the future"):
        select_cut_off(work, None, date(2024, 6, 16))


@pytest.mark.parametrize(("day", "last"), [(0, "2011-12-31"), (9, "2012-01-09")])
def test_days_before_the_cut_off_do_change_a_forecast(new_work, day, last):
    """The river rises at the end, and its months' means stay as they were."""
    rising = flow()[:last]
    rising.iloc[-8:] += np.linspace(-1, 1, 8) * 0.2 * rising.iloc[-1]
    medians = []
    for flows in (flow(), rising):
        work = new_work(BY_THE_DAY)
        deliver_days(work, "a", flows)
        issue(work, day)
        medians.append(forecasts(work).query("lead == 1").set_index("model")["q50"])
    assert medians[1]["periodic"] > 1.02 * medians[0]["periodic"]
    assert medians[1]["sarima"] == pytest.approx(medians[0]["sarima"], rel=1e-4)
