from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from hydromon.errors import InputError, NotFoundError
from hydromon.pipeline.forecasting.forecast import forecast
from hydromon.pipeline.forecasting.hindcast import hindcast
from hydromon.pipeline.forecasting.provenance import trace
from hydromon.pipeline.forecasting.verify import verify
from hydromon.pipeline.intake.retract import retract
from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.publishing.audit import AuditFilter, audited_pairs
from hydromon.pipeline.selection import select_series
from hydromon.store.sql import execute
from tests.support.fixtures import at
from tests.support.samples import deliver, forecasts, river
from tests.support.unattended import quick

FIRST, LAST = date(2010, 1, 1), date(2010, 6, 1)
QUARTERLY = "[forecast]\nretrain_months = 3"


def replay(work, first=FIRST, last=LAST):
    return hindcast(work, first, last, select_series(work.installation))


def pairs(work, **wanted):
    with audited_pairs(work.installation, AuditFilter(**wanted)) as audited:
        return pd.concat([*audited.pairs.read(), pd.DataFrame()])


def test_a_hindcast_equals_what_would_have_been_issued_month_by_month(new_work):
    flows = river()
    flows["2009-11"] = np.nan
    replayed, live = new_work(QUARTERLY), new_work(QUARTERLY)
    deliver(replayed, {"a": flows})
    assert replay(replayed).made == 6
    for month in range(1, 7):
        then = at(live, 2010, month + 1, 10)
        deliver(then, {"a": flows[: f"2010-{month:02}"]})
        forecast(then, date(2010, month, 1), select_series(live.installation))
    assert set(forecasts(replayed)["kind"]) == {"hindcast"}
    pd.testing.assert_frame_equal(forecasts(replayed).assign(kind="issued"), forecasts(live))


def test_a_stopped_hindcast_resumes_to_the_same_numbers(new_work):
    def stop_after_one_block(stage, done, total):
        if stage == "Hindcasting" and done == 1:
            raise KeyboardInterrupt

    clean, stopped = new_work(QUARTERLY), new_work(QUARTERLY)
    for work in (clean, stopped):
        deliver(work, {"a": river()})
    replay(clean)
    with pytest.raises(KeyboardInterrupt):
        replay(replace(stopped, progress=stop_after_one_block))
    report = replay(stopped)
    assert (report.made, report.already_made) == (3, 3)
    pd.testing.assert_frame_equal(pairs(stopped), pairs(clean))


def test_origins_must_be_in_order(work):
    with pytest.raises(InputError, match="is after the last"):
        replay(work, LAST, FIRST)


def test_only_usable_observations_are_scored_and_revisions_rescore(work):
    def observed():
        scored = pairs(work).query("model == 'combined'")
        return dict(zip(scored["month"].astype(str), scored["observed"], strict=True))

    flows = river(last="2010-05")
    deliver(work, {"a": flows.drop(pd.Period("2010-03"))})
    replay(work, FIRST, FIRST)
    assert list(observed()) == ["2010-02", "2010-04", "2010-05"]
    late = deliver(work, {"a": {"2010-03": 99, "2010-04": 77}})
    decide(work, "rejected", "a", None, [date(2010, 5, 1)], "gauge broken")
    assert observed() == {"2010-02": flows["2010-02"], "2010-03": 99, "2010-04": 77}
    retract(work, late.delivery, "wrong station")
    assert observed() == {"2010-02": flows["2010-02"], "2010-04": flows["2010-04"]}


def test_verifying_as_things_change_gives_what_verifying_afresh_does(new_work):
    work, flows = new_work(quick()), river(last="2010-12")
    deliver(work, {"a": flows[:"2010-04"]})
    replay(work, FIRST, date(2010, 4, 1))
    deliver(work, {"a": flows["2010-05":"2010-09"]})
    replay(work, date(2009, 11, 1), LAST)
    deliver(work, {"a": {"2010-03": 9999, "2010-07": 9999, "2010-08": 61}})
    deliver(work, {"a": {"2010-07": 50, **flows["2010-10":]}})
    series = select_series(work.installation)
    assert verify(work, series) == 0
    kept = pairs(work)
    assert {"2010-03", "2010-07"} & set(kept["month"].astype(str)) == {"2010-07"}
    with work.database.transaction() as connection:
        execute(connection, "DELETE FROM scores; DELETE FROM verifications")
    assert verify(work, series) == len(kept)
    pd.testing.assert_frame_equal(pairs(work), kept)


def test_an_audit_keeps_kinds_apart_and_counts_the_first_issue(work):
    february = at(work, 2010, 2, 10)
    deliver(february, {"a": river(last="2010-01")})
    forecast(february, FIRST, select_series(work.installation))
    first_issue = forecasts(work).query("model == 'ssa' and lead == 1")["mean"].tolist()
    deliver(february, {"a": {"2010-01": 260}})
    forecast(february, FIRST, select_series(work.installation))
    deliver(work, {"a": river()["2010-02":]})
    replay(work, FIRST, date(2010, 2, 1))
    with audited_pairs(work.installation, AuditFilter()) as audited:
        assert audited.kind == "issued"
    assert pairs(work, leads=[1]).query("model == 'ssa'")["mean"].tolist() == first_issue
    chosen = pairs(work, kind="hindcast", models=["ssa"], last=date(2010, 3, 1))
    assert chosen.groupby("model").size().to_dict() == {"climatology": 3, "ssa": 3}


def test_a_forecast_is_recomputed_exactly_after_its_data_were_revised(work):
    flows = river()
    flows["2010-04"] = np.nan
    deliver(work, {"a": flows, "b": river() * river(seed=1) ** 0.1})
    replay(work)
    deliver(work, {"a": {"2010-06": 90}, "b": {"2010-04": 300}, "c": river(seed=2)})
    [traced] = trace(work.installation, "a", LAST)
    assert (traced.outlook.current, traced.outlook.revision) == (False, 1)
    assert (traced.neighbours, traced.fills) == (["b"], 1)
    assert [each.difference for each in traced.forecasts] == [0, 0, 0, 0]
    assert {each.fit.trained_through for each in traced.forecasts} == {FIRST}


def test_a_tampered_forecast_does_not_match(work):
    deliver(work, {"a": river()})
    replay(work, FIRST, FIRST)
    with work.database.transaction() as connection:
        execute(connection, "ALTER TABLE forecasts DISABLE TRIGGER append_only")
        execute(connection, "UPDATE forecasts SET mean[3] = mean[3] + 1 WHERE model = 'ssa'")
    [traced] = trace(work.installation, "a", FIRST)
    assert [each.fit.model for each in traced.forecasts if not each.matches] == ["ssa"]
    with pytest.raises(NotFoundError, match="no forecast from 2010-06"):
        trace(work.installation, "a", LAST)
