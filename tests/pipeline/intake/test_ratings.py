from datetime import date

import numpy as np
import pytest

from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.retract import retract
from hydromon.pipeline.intake.review import decide
from hydromon.ratings import Segment
from tests.support.samples import curve, dated, days, observations

CODE = "00048000"


def stage(values, **more):
    return dated(values, heading="stage (cm)", station=CODE, **more)


def flow(work):
    return observations(work).query("variable == 'flow'").loc[CODE, ["value", "test", "source"]]


@pytest.mark.parametrize(
    ("kind", "numbers", "flows"),
    [
        ("power", (10, 1, 2), [0, 10, 40]),
        ("polynomial", (-8, 4, 2), [0, 8, 22]),
        ("table", (100, 2, 150, 4, 250, 14), [0, 9, 19]),
    ],
)
def test_the_flow_of_a_stage(kind, numbers, flows):
    segment = Segment("a", 2, date.min, date.max, 100, 250, kind, numbers)
    assert [segment.flow_at(each) for each in (40, 200, 300)] == pytest.approx(flows)


@pytest.mark.parametrize("order", [1, -1])
def test_flow_is_derived_day_by_day_whichever_comes_first(work, order):
    for content in (curve(), stage([200, 300] * 15))[::order]:
        report = ingest(work, content, "file.csv")
    assert flow(work).loc["2021-04"].tolist() == [25, "", "derived"]
    assert set(days(work).loc["flow", "source"]) == {"derived"}
    assert "30 derived from stage" in str(report.message)


def test_reported_flow_wins_and_derived_flow_fills_its_gaps(work):
    ingest(work, dated([12] * 15, station=CODE), "flow.csv")
    ingest(work, f"station,month,flow\n{CODE},2021-05,7".encode(), "month.csv")
    ingest(work, curve(), "curve.csv")
    ingest(work, stage([200] * 24 * 61, step="h"), "logger.csv")
    assert flow(work)["value"].to_dict() == {"2021-04": 11, "2021-05": 7}


def test_a_new_curve_or_stage_is_a_revision_and_a_retraction_undoes_it(work):
    ingest(work, stage([200] * 30), "stage.csv")
    first = ingest(work, curve(), "curve.csv")
    second = ingest(work, curve(a=20), "new curve.csv")
    assert second.series[0].revisions == [(date(2021, 4, 1), 10, 20)]
    ingest(work, stage([210] * 30), "corrected.csv")
    assert flow(work)["value"].tolist() == [24.2]
    retract(work, second.delivery, "wrong")
    assert flow(work)["value"].tolist() == [12.1]
    retract(work, first.delivery, "wrong too")
    assert (
        set(observations(work)["variable"])
        == set(days(work).index.get_level_values(0))
        == {"stage"}
    )


@pytest.mark.parametrize(("peak", "derived"), [(550, 30), (900, 29)])
def test_a_stage_beyond_the_curve_is_never_silent(work, peak, derived):
    ingest(work, curve(), "curve.csv")
    report = ingest(work, stage([480] * 14 + [500, peak, 500] + [480] * 13), "stage.csv")
    assert flow(work).loc["2021-04", "test"] == "beyond-curve"
    assert len(days(work).loc["flow"]) == derived
    assert "1 beyond the curve's range" in str(report.message)


def test_a_curve_gives_nothing_before_its_dates_and_suspect_flow_for_two_years_after(work):
    ingest(work, curve("01/05/2021", "31/05/2021"), "curve.csv")
    ingest(work, stage(200 + 20 * np.sin(np.arange(900) / 50)), "stage.csv")
    tests = flow(work)["test"]
    assert (tests.index[0], tests.index[-1]) == ("2021-05", "2023-05")
    assert tests.tolist() == ["", *["expired-curve"] * 24]


def test_rejected_stage_gives_no_flow(work):
    ingest(work, curve(), "curve.csv")
    ingest(work, stage([200] * 61), "stage.csv")
    decide(work, "rejected", CODE, "stage", [date(2021, 4, 1)], "the staff had moved")
    decide(work, "rejected", CODE, "stage", [date(2021, 5, 2)], "misread", on_days=True)
    assert (flow(work).index.tolist(), len(days(work).loc["flow"])) == (["2021-05"], 30)
