from concurrent.futures import ThreadPoolExecutor
from datetime import date

import numpy as np
import pandas as pd
import pytest

import hydromon
from hydromon.errors import InputError
from hydromon.models import fit_many
from hydromon.pipeline.forecasting import modelling
from hydromon.pipeline.forecasting.forecast import forecast, train
from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.selection import select_month, select_series
from hydromon.stats.series import FORECAST_COLUMNS
from hydromon.store.sql import execute
from hydromon.store.staleness import staleness
from tests.support.fixtures import at, with_settings
from tests.support.samples import deliver, forecasts, river

DECEMBER = date(2011, 12, 1)


def issue(work, month=DECEMBER):
    outcomes = forecast(work, month, select_series(work.installation))
    return {outcome.series.station: outcome for outcome in outcomes}


def trained_through(work):
    with work.database.snapshot() as connection:
        statement = "SELECT trained_through FROM fits WHERE model = 'sarima' ORDER BY id"
        return [f"{month:%Y-%m}" for month in execute(connection, statement).scalars()]


def test_every_station_gets_the_blend_ssa_sarima_and_climatology(work):
    deliver(work, {"a": river()})
    assert issue(work)["a"].status == "done"
    stored = forecasts(work)
    assert set(stored["model"]) == {"combined", "ssa", "sarima", "climatology"}
    blend = stored.query("model == 'combined'")
    assert blend["month"].tolist() == [f"2012-{month:02}" for month in range(1, 13)]
    np.testing.assert_allclose(blend[FORECAST_COLUMNS], hydromon.fit(river()).forecast(), rtol=1e-9)


def test_a_second_run_changes_nothing_even_at_the_same_moment(work):
    deliver(work, {"a": river()})
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(issue, [work, work]))
    assert sorted(run["a"].status for run in runs) == ["done", "unchanged"]
    assert len(forecasts(work)) == 4 * 12


@pytest.mark.parametrize(
    ("moment", "kind"),
    [((2012, 1, 5), "issued"), ((2012, 2, 1, 1), "issued"), ((2012, 2, 1, 3), "hindcast")],
)
def test_a_forecast_is_issued_only_until_its_first_month_ends_in_brazil(work, moment, kind):
    deliver(work, {"a": river("2008-01")})
    issue(at(work, *moment))
    assert set(forecasts(work)["kind"]) == {kind}


def test_later_data_cannot_change_a_forecast(new_work):
    def network(last):
        flows = {
            f"n{n:02}": river(last=last) * river(last=last, seed=n) ** 0.3 for n in range(1, 20)
        }
        flows["a"] = river(last=last)
        flows["a"]["2011-09":"2011-11"] = np.nan
        return flows

    early, late = new_work(), new_work()
    deliver(early, network("2011-12"))
    changed = network("2014-12") | {"new": river("2012-01", "2014-12")}
    changed["a"]["2012-01":] = changed["a"]["2011-12"]
    changed["n01"]["2012-01":] *= 50
    deliver(late, changed)
    for work in (early, late):
        forecast(work, DECEMBER, select_series(work.installation, ["a"]))
    assert len(forecasts(early)) == 48
    pd.testing.assert_frame_equal(forecasts(early), forecasts(late), check_exact=True)


def test_late_silent_and_short_stations_stop_no_other(work):
    deliver(
        work,
        {
            "fine": river(),
            "late": river(last="2010-12", seed=1),
            "silent": river(last="2010-11", seed=2),
            "short": river("2011-06", seed=3),
            "young": river("2008-06", seed=4),
        },
    )
    outcomes = issue(work)
    assert {code: each.status for code, each in outcomes.items()} == {
        "fine": "done",
        "late": "done",
        "silent": "silent",
        "short": "too_short",
        "young": "done",
    }
    assert str(outcomes["late"].remark(DECEMBER)) == "late, with data to 2010-12"
    assert "needs" in str(outcomes["short"].detail)
    assert set(forecasts(work).query("station == 'late'")["origin"]) == {"2010-12"}


def test_a_bad_last_value_makes_a_station_late(work):
    flows = river()
    flows["2011-12"] = -5
    deliver(work, {"a": flows})
    assert issue(work)["a"].origin == date(2011, 11, 1)
    assert issue(work)["a"].status == "unchanged"


def test_a_rejected_value_feeds_nothing(new_work):
    rejected, missing = new_work(), new_work()
    deliver(rejected, {"a": river()})
    decide(rejected, "rejected", "a", None, [date(2011, 11, 1)], "gauge broken")
    deliver(missing, {"a": river().drop(pd.Period("2011-11"))})
    issue(rejected)
    issue(missing)
    pd.testing.assert_frame_equal(forecasts(rejected), forecasts(missing))


def test_old_fills_do_not_narrow_a_forecast(work):
    quarterly = river("1980-03").where(lambda flows: flows.index.month % 3 == 0)
    deliver(work, {"a": quarterly})
    issue(work)
    never_sampled = forecasts(work).query("month == '2012-01'").set_index("model")
    assert len(never_sampled) == 4
    assert (never_sampled["q95"] > 1.4 * never_sampled["q5"]).all()


def test_a_crashing_model_falls_back_under_its_own_name(work, monkeypatch):
    def crash_on_the_blend(series, models, variable):
        if "combined" in models:
            raise FloatingPointError("overflow")
        return fit_many(series, models, variable=variable)

    monkeypatch.setattr(modelling, "fit_many", crash_on_the_blend)
    deliver(work, {"a": river()})
    assert (
        str(issue(work)["a"].detail)
        == "fell back to sarima; no combined: FloatingPointError: overflow"
    )
    assert set(forecasts(work)["model"]) == {"ssa", "sarima", "climatology"}


def test_fits_last_until_they_are_old_revised_or_asked_for(new_work):
    work = new_work("[forecast]\nretrain_months = 3")
    deliver(work, {"a": river(last="2012-06")})
    for month in (DECEMBER, date(2012, 2, 1), date(2012, 3, 1)):
        issue(work, month)
    assert trained_through(work) == ["2011-12", "2012-03"]

    deliver(work, {"a": {"2005-01": 190}})
    with work.database.snapshot() as connection:
        assert [each.stale_fit for each in staleness(connection).values()] == [True]
    issue(work, date(2012, 4, 1))
    assert trained_through(work)[2:] == ["2012-04"]

    may, series = date(2012, 5, 1), select_series(work.installation)
    issue(work, may)
    assert train(work, may, series)[0].status == "unchanged"
    assert train(work, may, series, force=True)[0].status == "done"
    assert [issue(work, may)["a"].status for _ in range(2)] == ["done", "unchanged"]
    assert trained_through(work)[3:] == ["2012-05"]


def test_a_revision_adds_a_forecast_and_changes_none(work):
    deliver(work, {"a": river()})
    issue(work)
    before = forecasts(work)
    deliver(work, {"a": {"2011-12": 250}})
    issue(work)
    after = forecasts(work)
    pd.testing.assert_frame_equal(after.iloc[:48], before)
    assert len(after) == 96
    assert after["mean"].iloc[48:].tolist() != before["mean"].tolist()


def test_settings_choose_each_stations_models(work):
    deliver(work, {"a": river(), "b": river(seed=1)})
    chosen = '[forecast.stations.b]\nmodel = "harmonic"\noptions.ssa = {window = 24}'
    issue(with_settings(work, chosen))
    stored = forecasts(work)
    assert set(stored.query("model == 'harmonic'")["station"]) == {"b"}
    expected = hydromon.fit(river(seed=1), "ssa", window=24).forecast()["mean"]
    np.testing.assert_allclose(stored.query("station == 'b' and model == 'ssa'")["mean"], expected)
    with pytest.raises(InputError, match=r"hydromon\.toml.*unknown model 'magic'"):
        issue(with_settings(work, '[forecast]\nmodel = "magic"'))


def test_the_default_month_is_the_last_that_has_ended_and_has_data(work):
    with pytest.raises(InputError, match="no data"):
        select_month(work, None)
    deliver(work, {"a": {"2024-03": 1, "2024-06": 2}})
    assert select_month(work, None) == date(2024, 3, 1)
    with pytest.raises(InputError, match="future"):
        select_month(work, date(2024, 7, 1))
