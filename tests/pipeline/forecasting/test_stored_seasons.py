from datetime import date

import numpy as np
import pandas as pd
import pytest

from hydromon.pipeline.forecasting.exports import SEASON_HEADER, stored_season_rows
from hydromon.pipeline.forecasting.forecast import forecast
from hydromon.pipeline.forecasting.hindcast import hindcast
from hydromon.pipeline.forecasting.provenance import trace
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.publishing.audit import AuditFilter, audited_pairs
from hydromon.pipeline.selection import select_series
from hydromon.store.sql import execute
from tests.support.fixtures import at
from tests.support.samples import dated, deliver, river

ORIGIN = date(2010, 12, 1)


def replay(work, day=0):
    hindcast(work, ORIGIN, ORIGIN, select_series(work.installation), day)


def stored(work):
    rows = stored_season_rows(work.installation, select_series(work.installation))
    return pd.DataFrame(rows, columns=SEASON_HEADER)


def audited(work, **wanted):
    with audited_pairs(work.installation, AuditFilter(**wanted)) as found:
        [seasons] = list(found.seasons.read()) or [pd.DataFrame()]
    return seasons[seasons["model"] == "combined"].set_index("lead") if len(seasons) else seasons


def test_they_see_nothing_after_their_origin(new_work):
    works, flows = (new_work(), new_work()), river()
    for work, values in zip(
        works, (flows[:"2010-12"], flows.mask(flows.index > "2010-12", flows * 3)), strict=True
    ):
        deliver(work, {"a": values})
        edit_station(work, "a", {"low_threshold": 55})
        replay(work)
    assert stored(works[0]).notna().all(axis=None)
    assert stored(works[0])["months"].tolist() == [3, 6, 12]
    pd.testing.assert_frame_equal(*map(stored, works))


def test_provenance_recomputes_them_as_they_were_and_notices_a_change(work):
    deliver(work, {"a": river().drop(pd.Period("2010-09"))})
    edit_station(work, "a", {"low_threshold": 55})
    replay(work)
    edit_station(work, "a", {"low_threshold": 70})
    deliver(work, {"a": {"2005-02": 190}})
    [found] = trace(work.installation, "a", ORIGIN)
    assert found.seasons.difference == 0
    with work.database.transaction() as connection:
        execute(connection, "ALTER TABLE seasons DISABLE TRIGGER append_only")
        execute(connection, "UPDATE seasons SET mean = mean * 1.01 WHERE months = 6")
    assert not trace(work.installation, "a", ORIGIN)[0].matches


def test_only_seasons_whose_months_are_all_usable_are_scored(work):
    flows = river()
    deliver(work, {"a": flows.drop(pd.Period("2011-08"))})
    replay(work)
    assert list(audited(work).index) == [3, 6]
    came = np.average(flows["2011-01":"2011-03"], weights=[31, 28, 31])
    assert audited(work).loc[3, "observed"] == pytest.approx(came)
    assert list(audited(work, last=date(2011, 5, 1)).index) == [3]
    assert audited(work, first=date(2011, 2, 1)).empty
    decide(work, "rejected", "a", None, [date(2011, 5, 1)], "gauge broken")
    assert list(audited(work).index) == [3]


def test_the_first_issued_counts_and_hindcasts_are_apart(work):
    january = at(work, 2011, 1, 10)
    for values in (river(last="2010-12"), {"2010-12": 260}):
        deliver(january, {"a": values})
        forecast(january, ORIGIN, select_series(work.installation))
    deliver(work, {"a": river()["2010-11":]})
    replay(work)
    first, second, replayed = stored(work).query("months == 3")["mean"][:3]
    assert audited(work).loc[3, "mean"] == first != second
    deliver(work, {"a": {"2010-12": 120}})
    replay(work)
    latest = stored(work).query("months == 3")["mean"].iloc[-1]
    assert audited(work, kind="hindcast").loc[3, "mean"] == latest != replayed


def test_those_that_saw_part_of_their_first_month_are_apart(work):
    months = river()
    days = months.repeat(months.index.days_in_month).to_numpy()
    noise = np.random.default_rng(0).lognormal(0, 0.05, len(days))
    ingest(work, dated((days * noise).round(2), "2000-01-01"), "days.csv")
    replay(work, day=9)
    assert audited(work, day=0).empty
    replay(work)
    assert audited(work, day=0)["days_seen"].tolist() == [0] * 3
    assert audited(work, day=9)["days_seen"].tolist() == [9] * 3
    assert [each.seasons.difference for each in trace(work.installation, "a", ORIGIN)] == [0, 0]
