"""A delivery never quietly destroys."""

import numpy as np
import pytest

from hydromon.errors import InputError
from hydromon.pipeline.intake.ingest import ingest
from hydromon.readers import ReadOptions
from tests.support.reading import hidroweb, hidroweb_row
from tests.support.samples import dated, deliver, observations, river


def test_a_file_that_names_no_variable_is_of_the_one_that_its_station_has(work):
    ingest(work, b"station,month,rain (mm)\nA,2020-01,80\n", "rain.csv")
    report = deliver(work, {"a": {"2020-02": 95}})
    assert set(observations(work)["variable"]) == {"rain"}
    assert "Assumptions: 2 (the variable of 1 series, the unit of 1 series)" in str(report.message)


@pytest.mark.parametrize(
    ("factor", "option", "given"),
    [(0.4, "--variable", {"variable": "flow"}), (1000, "--unit", {"unit": "m3/s"})],
)
def test_a_guess_may_not_rewrite_much_of_a_record(work, factor, option, given):
    deliver(work, {"a": river()})
    other = {"a": river("2009-01", seed=1) * factor}
    with pytest.raises(InputError, match=f"nothing was stored.* Give {option}"):
        deliver(work, other)
    assert observations(work)["value"].tolist() == river().tolist()
    assert (
        deliver(work, other, options=ReadOptions(**{"variable": "flow"} | given)).series[0].revised
        == 36
    )


def test_nor_many_of_its_days(work):
    ingest(work, dated([50] * 90), "flow.csv")
    with pytest.raises(InputError, match="90 of station a's values"):
        ingest(work, dated([210] * 90, heading="value"), "stage.csv")


def test_small_corrections_and_a_few_large_ones_need_no_option(work):
    deliver(work, {"a": river()})
    assert deliver(work, {"a": river() * 1.1}).series[0].revised == 144
    assert deliver(work, {"a": {"2003-01": 5, "2003-02": 6}}).series[0].revised == 2


def test_the_report_counts_values_lost(work):
    ingest(work, hidroweb([hidroweb_row("01/04/2021", [1.0] * 30)]), "raw.csv")
    report = ingest(work, hidroweb([hidroweb_row("01/04/2021", [1.0] * 9, level=2)]), "reviewed")
    assert "Values lost: 1 months" in str(report.message)
    assert "Days: 21 lost" in str(report.message)


def test_the_report_names_long_gaps_within_the_file_and_before_it(work):
    flows = river()
    flows["2003-01":"2003-12"] = flows["2007-01":"2008-01"] = np.nan
    assert "Long gaps, not filled: 1 (a flow, 2007-01 to 2008-01)" in str(
        deliver(work, {"a": flows}).message
    )
    assert "1 (a flow, 2012-01 to 2020-12)" in str(deliver(work, {"a": {"2021-01": 90}}).message)
    assert "Long gaps" not in str(deliver(work, {"a": {"2021-02": 90}}).message)
