from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
import pytest

from hydromon.errors import InputError, NotFoundError
from hydromon.pipeline.intake import ingest as step
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.parse import read_file
from hydromon.pipeline.intake.retract import retract
from hydromon.pipeline.intake.stations import add_station
from hydromon.pipeline.record.assess import assess_stale
from hydromon.readers import ReadOptions
from hydromon.store.deliveries import delivery_content, list_deliveries
from hydromon.store.sql import scalar
from hydromon.store.staleness import staleness
from tests.support.fixtures import at, with_settings
from tests.support.samples import deliver, observations, river, table


def values(work, station="a"):
    record = observations(work)
    return record.loc[station, "value"].to_dict() if len(record) else {}


def count(work, table_name):
    with work.database.snapshot() as connection:
        return scalar(connection, f"SELECT count(*) FROM {table_name}")


def hidroweb(level, flow):
    days = [f"Vazao{day:02}" for day in range(1, 32)]
    header = ["EstacaoCodigo", "NivelConsistencia", "Data", "Media", *days]
    row = ["123456", str(level), "01/01/2020", *[str(flow)] * 32]
    return f"{';'.join(header)}\n{';'.join(row)}\n".encode()


def daily(days, flow):
    return table({"a": {f"2020-01-{day:02}": flow for day in days}})


def test_a_delivery_is_kept_whole_and_reported(work):
    content = table({"a": {"2020-01": 1.5, "2020-02": 0.1 + 0.2}})
    report = ingest(work, content, "flows.csv")
    assert values(work) == {"2020-01": 1.5, "2020-02": 0.1 + 0.2}
    assert "a flow, 2020-01 to 2020-02: 2 new, 0 revised, 0 unchanged" in str(report.message)
    assert report.new_stations == ["a"]
    with work.database.snapshot() as connection:
        assert delivery_content(connection, report.delivery) == content
        assert [(each.who, each.received_at) for each in list_deliveries(connection)] == [
            ("ana", work.now)
        ]


def test_the_same_file_twice_changes_nothing(work):
    first = deliver(work, {"a": river()})
    again = deliver(work, {"a": river()}, name="copy.csv")
    assert (again.repeated, again.delivery) == (True, first.delivery)
    assert count(work, "revisions") == 1


def test_the_same_bytes_for_another_station_are_a_new_delivery(work):
    for station in "ab":
        ingest(work, b"month,value\n2020-01,5\n", "x.csv", ReadOptions(station=station))
    assert values(work, "a") == values(work, "b") == {"2020-01": 5}


def test_a_dry_run_reports_the_same_and_writes_nothing(work):
    flows = river()
    flows["2005-06"] = -3
    preview = deliver(work, {"a": flows}, dry_run=True)
    assert (preview.delivery, count(work, "stations"), count(work, "deliveries")) == (None, 0, 0)
    deliver(work, {"b": river(seed=1)})
    assert preview.series == deliver(work, {"a": flows}).series
    assert sum(n for flag, n in preview.series[0].flags.items() if flag.startswith("bad")) == 1


@pytest.mark.parametrize(("row", "cause"), [("2020-02,oops", "oops"), ("2091-02,4", "future")])
def test_a_bad_row_refuses_the_file_unless_it_is_skipped(work, row, cause):
    content = f"station,month,value\na,2020-01,5\na,{row}\na,2020-03,7\n".encode()
    with pytest.raises(InputError, match=f"x.csv, line 3: .*{cause}"):
        ingest(work, content, "x.csv")
    assert count(work, "deliveries") == 0
    report = ingest(work, content, "x.csv", skip_bad_rows=True)
    assert values(work) == {"2020-01": 5, "2020-03": 7}
    assert "line 3" in str(report.message)


def test_a_crash_midway_leaves_nothing(work, monkeypatch):
    monkeypatch.setattr(step, "reassess", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        deliver(work, {"a": river()})
    assert [count(work, name) for name in ("stations", "deliveries", "readings")] == [0, 0, 0]


def test_a_large_network_is_checked_by_workers_like_a_small_one(work):
    flows = {str(n): river("2008-01", seed=n) for n in range(45)}
    flows["7"]["2010-06"] = -1
    assert len(deliver(work, flows).series) == 45
    assert observations(work).query("quality == 'bad'").index.tolist() == [("7", "2010-06")]


def test_corrections_are_revisions_and_the_past_stays_known(work):
    deliver(at(work, 2024, 1, 1), {"a": {"2020-01": 1, "2020-02": 2}})
    [report] = deliver(
        at(work, 2024, 2, 1), {"a": {"2019-12": 9, "2020-01": 1, "2020-02": 3}}
    ).series
    assert (report.new, report.revised, report.unchanged) == (1, 1, 1)
    assert report.revisions == [(date(2020, 2, 1), 2, 3)]
    assert observations(work, datetime(2023, 1, 1, tzinfo=UTC)).empty
    assert observations(work, datetime(2024, 1, 15, tzinfo=UTC))["value"].tolist() == [1, 2]
    assert observations(work)["value"].tolist() == [9, 1, 3]


def test_a_value_can_be_corrected_back(work):
    for number, flow in enumerate([1, 2, 1]):
        deliver(work, {"a": {"2020-01": flow}, "b": {"2020-01": number}})
    assert values(work) == {"2020-01": 1}


@pytest.mark.parametrize("levels", [(1, 2), (2, 1)])
def test_reviewed_data_win_in_either_order(work, levels):
    for level in levels:
        ingest(work, hidroweb(level, 10 * level), "ana.csv")
    assert values(work, "00123456") == {"2020-01": 20}
    assert count(work, "readings") == 2


def test_days_that_arrive_in_pieces_make_a_month(work):
    [report] = ingest(work, daily(range(1, 16), 10), "first.csv").series
    assert (report.incomplete, values(work)) == (1, {})
    ingest(work, daily(range(16, 32), 41), "second.csv")
    assert values(work) == {"2020-01": pytest.approx((15 * 10 + 16 * 41) / 31)}


def test_a_code_that_lost_its_zeros_finds_its_station(work):
    add_station(work, "00638004", {})
    assert deliver(work, {"638004": {"2020-01": 1}, "6": {"2020-01": 2}}).new_stations == ["6"]
    assert values(work, "00638004") == {"2020-01": 1}


def test_spellings_of_one_code_do_not_split_a_station(work):
    deliver(work, {"123456": {"2019-12": 1}, "Furnas": {"2020-01": 1}})
    assert "00123456 was taken for station 123456" in map(
        str, ingest(work, hidroweb(1, 2), "a.csv").notes
    )
    both = {"FURNAS": {"2020-02": 2}, "3447049": {"2020-01": 1}, "03447049": {"2020-02": 2}}
    assert deliver(work, both).new_stations == ["03447049"]
    months = observations(work).groupby("station").size()
    assert months.to_dict() == {"123456": 2, "Furnas": 2, "03447049": 2}


def test_days_that_have_not_come_are_refused_but_empty_rows_for_them_are_not(work):
    with pytest.raises(InputError, match="days in the future"):
        ingest(at(work, 2020, 1, 15), daily(range(1, 32), 0), "prefilled.csv")
    blank = b"123456;1;01/09/2024" + b";" * 32
    assert len(ingest(work, hidroweb(1, 2) + blank, "ana.csv").series) == 1


def test_short_gaps_get_a_marked_fill_and_long_ones_stay(work):
    flows = river()
    flows["2003-04":"2003-05"] = flows["2007-01":"2008-06"] = np.nan
    deliver(work, {"a": flows})
    filled = observations(work).query("origin == 'filled'").loc["a"]
    assert list(filled.index) == ["2003-04", "2003-05"]
    assert (filled["value"] > 0).all()
    assess_stale(with_settings(work, "[fill]\nlongest_gap = 18"))
    assert (observations(work)["origin"] == "filled").sum() == 20


def test_a_late_value_replaces_its_fill(work):
    flows = river()
    deliver(at(work, 2024, 1, 1), {"a": flows.drop(pd.Period("2003-04"))})
    deliver(at(work, 2024, 2, 1), {"a": flows["2003-04":"2003-04"]})
    key = ("a", "2003-04")
    assert observations(work, datetime(2024, 1, 2, tzinfo=UTC)).loc[key, "origin"] == "filled"
    assert observations(work).loc[key, ["value", "origin"]].tolist() == [
        flows["2003-04"],
        "observed",
    ]


def test_a_neighbours_revision_makes_fills_stale_until_they_are_made_again(work):
    def stale():
        with work.database.snapshot() as connection:
            [found] = staleness(connection, "a").values()
            return found.stale_fills

    flows = river()
    deliver(work, {"a": flows.drop(pd.Period("2003-04")), "b": flows * river(seed=1) ** 0.1})
    before = values(work)["2003-04"]
    assert not stale()
    deliver(work, {"b": {"2003-04": values(work, "b")["2003-04"] * 1.2}})
    assert stale()
    assess_stale(work)
    assert not stale()
    assert values(work)["2003-04"] > before


def test_the_published_tables_faults_are_flagged(work, test_data):
    ingest(work, (test_data / "ana_as_published.tsv").read_bytes(), "table.tsv")
    quality = observations(work)["quality"]
    assert set(quality["66260001"]["1946-09":"1948-12"]) == {"bad"}
    assert set(quality["66260001"]["1957-10":"1959-05"]) == {"bad"}
    assert set(quality["66260001"]["2017-01":]) == {"bad"}
    assert "copied" not in set(observations(work)["test"]["84600000"])


def test_a_retraction_brings_back_what_stood_before(work):
    deliver(at(work, 2024, 1, 1), {"a": {"2020-01": 1}})
    wrong = deliver(at(work, 2024, 2, 1), {"a": {"2020-01": 1000, "2020-02": 2000}})
    retract(at(work, 2024, 3, 1), wrong.delivery, "litres, not cubic metres")
    assert values(work) == {"2020-01": 1}
    assert observations(work, datetime(2024, 2, 2, tzinfo=UTC))["value"].tolist() == [1000, 2000]
    with pytest.raises(InputError, match="already retracted"):
        retract(work, wrong.delivery, "again")
    with pytest.raises(NotFoundError):
        retract(work, 10**30, "no such thing")
    assert not deliver(work, {"a": {"2020-01": 1000, "2020-02": 2000}}).repeated


def test_a_value_stands_while_any_delivery_that_carried_it_does(work):
    first = deliver(work, {"a": {"2020-01": 1, "2020-02": 2}})
    second = deliver(work, {"a": {"2020-02": 2, "2020-03": 3}})
    assert count(work, "readings") == 3
    retract(work, first.delivery, "wrong")
    assert values(work) == {"2020-02": 2, "2020-03": 3}
    retract(work, second.delivery, "wrong too")
    assert values(work) == {}


def test_files_that_cannot_be_read_are_named(new_work, tmp_path):
    settings = new_work("[ingest]\nmax_file_mb = 1").settings
    (tmp_path / "big.csv").write_bytes(b"0" * 2**21)
    for name, cause in (
        ("big.csv", "limit of 1 MB"),
        ("none.csv", "no such file"),
        ("", "directory"),
    ):
        with pytest.raises(InputError, match=f"{name}: .*{cause}"):
            read_file(tmp_path / name, settings)


def test_operators_real_files_give_their_known_values(new_work, reference_data):
    expected = pd.read_csv(reference_data / "files" / "expected.csv", dtype={"station": str})
    small = expected[~expected["file"].str.endswith(".xlsx")].fillna({"options": ""})
    work = new_work()
    for (name, options), rows in small.groupby(["file", "options"]):
        words = options.split()
        given = ReadOptions(
            **{flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
        )
        ingest(work, (reference_data / "files" / name).read_bytes(), name, given)
        record = observations(work).set_index("variable", append=True)
        for row in rows.itertuples():
            found = record.loc[row.station, row.month, row.variable]
            assert found["value"] == pytest.approx(row.value, abs=0.001), row
            assert found["origin"] == "observed", row
