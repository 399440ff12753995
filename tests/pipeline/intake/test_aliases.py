from datetime import date

import pytest

from hydromon.errors import InputError
from hydromon.pipeline.forecasting.provenance import trace
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.retract import retract
from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.intake.stations import add_station, edit_station, import_stations
from hydromon.pipeline.monthly_round import run_month
from tests.support.samples import curve, dated, days, deliver, observations, river, stations
from tests.support.unattended import quick


@pytest.fixture
def work(new_work):
    work = new_work(quick())
    deliver(work, {"6": {"2021-02": 10, "2021-03": 11}})
    return work


def record(work):
    return observations(work)["value"].to_dict()


def test_what_comes_under_an_alias_counts_for_the_station_until_retracted(work):
    edit_station(work, "6", {"aliases": "GRFURN, FURNAS"})
    report = ingest(work, dated(range(30), station="grfurn"), "april.csv")
    assert "grfurn was taken for station 6" in str(report.message)
    assert (report.new_stations, list(stations(work))) == ([], ["6"])
    assert record(work)["6", "2021-04"] == 14.5
    retract(work, report.delivery, "a trial")
    assert ("6", "2021-04") not in record(work)


def test_a_station_that_becomes_an_alias_hands_over_its_record_and_gets_it_back(work):
    deliver(work, {"GRFURN": {"2021-03": 12, "2021-04": 130}})
    edit_station(work, "GRFURN", {"basin": "Grande"})
    decide(work, "corrected", "GRFURN", None, [date(2021, 4, 1)], "a slip", 13)
    apart = record(work)

    [moved] = edit_station(work, "6", {"aliases": "GRFURN"}).series

    assert (moved.station, moved.new, moved.revised) == ("6", 1, 1)
    assert record(work) == {("6", "2021-02"): 10, ("6", "2021-03"): 12, ("6", "2021-04"): 13}
    assert stations(work)["6"].basin == "Grande"
    edit_station(work, "GRFURN", {"aliases": ""})
    assert record(work) == apart


def test_a_curve_and_stages_meet_whichever_code_each_came_under(work):
    ingest(work, curve(), "curve.csv")
    ingest(work, dated([300, 400], heading="stage (cm)", station="logger"), "stage.csv")
    edit_station(work, "6", {"aliases": "logger;48000"})
    assert days(work).loc["flow", "value"].tolist() == [40, 90]
    edit_station(work, "6", {"aliases": "logger"})
    assert "flow" not in days(work).index


def test_forecasts_made_before_still_recompute(work):
    gappy = river("2012-01", "2021-12").drop("2021-10")
    deliver(
        work,
        {"a": gappy, "b": river("2012-01", "2021-12") * 2 + river("2012-01", "2021-12", 1) / 9},
    )
    run_month(work)
    edit_station(work, "6", {"aliases": "b"})
    [traced] = trace(work.installation, "a", date(2021, 12, 1))
    assert "b" in traced.neighbours
    assert all(each.matches for each in traced.forecasts)
    assert {each.series.station for each in run_month(work).outcomes} == {"6", "a"}


def test_a_list_gives_many_their_aliases(work):
    deliver(work, {"GRFURN": {"2021-04": 13}})
    listed = b"code,alias,telemetry_code\n6,GRFURN,\n52405000,,52405100\n"
    assert "6 flow, 2021-04" in str(import_stations(work, listed, "a.csv", dry_run=True).message)
    assert ("GRFURN", "2021-04") in record(work)
    import_stations(work, listed, "a.csv")
    assert list(stations(work)) == ["52405000", "6"]
    assert import_stations(work, listed, "a.csv").unchanged == 2


@pytest.mark.parametrize(
    ("edits", "said"),
    [
        ({"aliases": "7"}, "own code"),
        ({"aliases": "grfurn"}, "already stands for station 6"),
        ({"aliases": "6"}, "aliases of its own"),
        ({"telemetry_code": "bridge"}, "not an ANA station code"),
    ],
)
def test_a_tangle_is_refused(work, edits, said):
    edit_station(work, "6", {"aliases": "GRFURN"})
    with pytest.raises(InputError, match=said):
        add_station(work, "7", edits)
    assert list(stations(work)) == ["6"]
