"""Days and timed values, from the file to the record."""

from datetime import UTC, date, datetime

import numpy as np
import pytest

from hydromon.errors import InputError, NotFoundError
from hydromon.pipeline.intake import ingest as step
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.retract import retract
from hydromon.pipeline.intake.review import decide, enter_value
from hydromon.store.days import flagged_days
from hydromon.store.sql import scalar
from tests.support.fixtures import at
from tests.support.reading import hidroweb, hidroweb_row
from tests.support.samples import dated, days, observations

RAIN = "rain (mm)"
TENTH = date(2021, 4, 10)


def flows(count, seed=0):
    return np.round(50 * np.exp(np.cumsum(np.random.default_rng(seed).normal(0, 0.03, count))), 2)


def april(work):
    return observations(work).loc[("a", "2021-04")]


def flagged(work):
    with work.database.snapshot() as connection:
        return [(str(each.first), each.quality) for each in flagged_days(connection)]


def test_the_last_72_hours_fetched_each_day_make_the_month(work):
    for day in range(33):
        start = np.datetime64("2021-03-29T19:00") + np.timedelta64(day, "D")
        ingest(work, dated([0.5] * 72, start, "h", RAIN), "feed.csv")
    assert april(work)[["value", "quality", "source"]].tolist() == [360, "good", "telemetry"]


@pytest.mark.parametrize("seed", range(3))
def test_files_cut_anywhere_and_sent_in_any_order_give_the_same_record(new_work, seed):
    random = np.random.default_rng(seed)
    values = np.repeat(flows(150, seed), 8).tolist()
    values[300], values[640:648] = 9999, [values[640] * 10] * 8
    whole, cut = new_work(), new_work()
    ingest(whole, dated(values, step="3h"), "whole.csv")
    # One piece is a lone midnight, on the first of a month.
    edges = sorted({0, 240, 241, 1200, *random.integers(1, 1200, 5).tolist()})
    for at_ in random.permutation(len(edges) - 1):
        start, stop = edges[at_], edges[at_ + 1] + (0 if edges[at_] == 240 else 30)
        ingest(cut, dated([None] * start + values[start:stop], step="3h"), "piece.csv")
    assert days(cut).equals(days(whole))
    assert observations(cut).equals(observations(whole))
    assert set(days(whole)["quality"]) == {"good", "suspect"}


def test_later_days_change_no_earlier_day_or_month(work):
    values = flows(200)
    values[90] *= 10
    ingest(work, dated(values[:91]), "to June.csv")
    before, months = days(work), observations(work)
    ingest(work, dated([None] * 91 + list(values[91:] * 10)), "later.csv")
    assert days(work)[:91].equals(before)
    assert observations(work)[:3].equals(months)


def test_timed_values_take_a_few_bytes_each_and_can_be_retracted(work):
    report = ingest(work, dated(flows(2880) / 7 // 0.01 / 100, step="15min"), "logger.csv")
    with work.database.snapshot() as connection:
        assert scalar(connection, "SELECT sum(length(packed)) FROM timed_readings") < 2880 * 4
    [undone] = retract(work, report.delivery, "another station's")
    assert (undone.lost, undone.days["lost"]) == (1, 30)
    assert days(work).empty


def test_better_sources_take_over_as_revisions(work):
    def sources():
        return days(work)["source"].value_counts().to_dict()

    ingest(at(work, 2022, 1, 1), dated([10] * 720, step="h", station="00048000"), "telemetry.csv")
    ingest(at(work, 2022, 2, 1), hidroweb([hidroweb_row("01/04/2021", [11.0] * 20)]), "raw.csv")
    assert sources() == {"raw": 20, "telemetry": 10}
    ingest(at(work, 2022, 3, 1), hidroweb([hidroweb_row("01/04/2021", [12.0] * 28, level=2)]), "r")
    ingest(at(work, 2022, 4, 1), dated([9] * 720, step="h", station="00048000"), "again.csv")
    assert sources() == {"reviewed": 28}
    assert observations(work)[["value", "source"]].values.tolist() == [[12, "reviewed"]]
    assert set(days(work, datetime(2022, 1, 15, tzinfo=UTC))["value"]) == {10}


def test_readings_from_the_future_are_bad_rows(work):
    with pytest.raises(InputError, match=r"line 50: 2021-04 has values for days in the future"):
        ingest(at(work, 2021, 4, 1, 12), dated([1] * 49, step="h"), "clock.csv")


def test_a_slipped_day_is_flagged_then_rejected_corrected_or_accepted(work):
    values = flows(30)
    true, values[9] = values[9], round(values[9] * 100, 2)
    report = ingest(work, dated(values), "days.csv")
    assert "Days: 30 new, 1 suspect" in str(report.message)
    assert (flagged(work), april(work)["test"]) == ([("2021-04-10", "suspect")], "suspect-day")

    decide(work, "rejected", "a", None, [TENTH], "a slip", on_days=True)
    assert april(work)[["value", "quality"]].tolist() == [
        pytest.approx(np.delete(values, 9).mean()),
        "good",
    ]
    assert days(work).loc[("flow", "2021-04-10")].tolist()[1:4] == [
        values[9],
        "bad",
        "rejected by ana",
    ]

    decide(work, "accepted", "a", None, [TENTH], "a flood", on_days=True)
    assert april(work)[["value", "quality"]].tolist() == [pytest.approx(values.mean()), "good"]

    enter_value(work, "a", None, TENTH, true, "the field book", on_day=True)
    ingest(work, dated(values) + b"\n", "the same again.csv")
    assert april(work)["value"] == pytest.approx(flows(30).mean())
    assert flagged(work) == []

    ingest(work, b"station,day,flow\na,2021-04-10,49\n", "mended.csv")
    assert days(work).loc[("flow", "2021-04-10"), ["value", "test"]].tolist() == [49, ""]


def test_a_missing_day_can_be_typed_in_but_not_ruled_on(work):
    ingest(work, dated([None] + [2] * 29, heading=RAIN), "days.csv")
    with pytest.raises(NotFoundError, match="2021-04-01"):
        decide(work, "rejected", "a", None, [date(2021, 4, 1)], "why", on_days=True)
    enter_value(work, "a", None, date(2021, 4, 1), 5.0, "the observer's card", on_day=True)
    assert april(work)["value"] == 63


def test_running_out_of_memory_is_a_refusal(work, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(step, "reassess", exhausted)
    with pytest.raises(InputError, match=r"big\.csv: nothing was stored.*memory"):
        ingest(work, dated([1] * 30), "big.csv")
    assert days(work).empty


@pytest.mark.parametrize(("thin", "quality"), [(6, "good"), (7, "suspect")])
def test_days_of_few_readings_count_toward_a_mean_while_they_are_few(work, thin, quality):
    hours = ([8] * 2 + [None] * 22) * thin + [8] * 24 * (30 - thin)
    ingest(work, dated(hours, step="h"), "logger.csv")
    assert april(work)[["value", "quality"]].tolist() == [8, quality]
    assert (days(work)["test"] == "missing-readings").sum() == thin
