import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.samples import dated, river, table


def read(printed):
    return pd.read_csv(io.StringIO(printed.out))


@pytest.fixture
def network(hydromon):
    """Station b is two months late, and c has long been silent."""
    records = {"a": river(), "b": river(last="2011-10") * 2, "c": river(last="2005-12", seed=1)}
    Path("network.csv").write_bytes(table(records))
    hydromon("ingest network.csv")
    hydromon("forecast --month 2005-12 --station c")
    hydromon("forecast")
    return hydromon


def test_the_exported_traces_are_those_behind_the_seasons(network):
    network("station edit a --low-threshold 55")
    printed = network("export traces")
    assert "Left out, with no recent forecast: c flow" in printed.err
    traces = read(printed).pivot(index="month", columns=["station", "trace"], values="value")
    seasons = read(network("export seasons")).set_index(["station", "months"])
    assert list(seasons.index) == [(code, months) for code in "ab" for months in (3, 6, 12)]
    for (code, months), season in seasons.iterrows():
        own = traces[code][season["first_month"] : season["last_month"]]
        seconds = pd.PeriodIndex(own.index, freq="M").days_in_month.to_numpy() * 86_400
        assert own.shape == (months, 200)
        assert season["mean"] == pytest.approx((seconds @ own).mean() / seconds.sum())
        assert season["volume_mean_hm3"] == pytest.approx((seconds @ own).mean() / 1e6)
    chance = seasons["chance_under_threshold"]
    assert 0 < chance["a", 12] == (traces["a"].min() < 55).mean()
    assert chance["b"].isna().all()
    np.testing.assert_allclose(seasons.loc["a"].filter(regex="below|normal|above").sum(axis=1), 1)

    assert traces.loc["2012-01":].notna().all(axis=None)
    assert traces.loc["2012-09", "a"].corr(traces.loc["2012-09", "b"]) > 0.9


def test_traces_take_a_count_a_seed_a_month_and_years(network):
    long = read(network("export traces --station a --count 3 --years 50"))
    assert (len(long), long["month"].max()) == (3 * 600, "2061-12")
    assert long["value"].mean() == pytest.approx(river().mean(), rel=0.1)
    other = read(network("export traces --station a --count 3 --years 50 --seed 1"))
    assert (other["value"] != long["value"]).all()
    past = read(network("export seasons --month 2005-12"))
    assert past[["station", "origin"]].drop_duplicates().to_numpy().tolist() == [["c", "2005-12"]]
    refused = network("export traces --month 2008-01", status=1)
    assert "nothing was forecast from 2008-01" in refused.err
    assert refused.out == ""


@pytest.mark.parametrize(
    "line",
    [
        "export traces --count 0",
        "export traces --years 101",
        "export traces --seed -1",
        "export seasons --all --month 2011-12",
        "audit --day 31",
    ],
)
def test_wrong_usage(hydromon, line):
    hydromon(line, status=2)


def test_with_no_forecast_an_export_says_what_to_do(hydromon):
    for name in ("seasons", "traces"):
        printed = hydromon(f"export {name}")
        assert read(printed).empty
        assert "run `hydromon forecast`" in printed.err


@pytest.fixture
def daily(hydromon):
    months = river()
    days = months.repeat(months.index.days_in_month).to_numpy()
    days = (days * np.random.default_rng(0).lognormal(0, 0.05, len(days))).round(2)
    Path("days.csv").write_bytes(dated(days, "2000-01-01"))
    hydromon("ingest days.csv")
    return hydromon


def test_an_audit_keeps_to_one_band_of_days_seen_and_names_the_others(daily):
    def counted(options=""):
        scores = read(daily(f"audit --format csv --lead 1 --by model {options}"))
        return scores.query("model == 'combined' and metric == 'mae'").iloc[0]

    daily("hindcast --from 2011-01 --to 2011-03 --day 9")
    assert "had already seen 9 days of their first month" in daily("audit").out
    assert "The next months together" in daily("audit").out
    assert "recomputed alike" in daily("provenance a 2011-01").out
    assert read(daily("export seasons --all"))["days_seen"].tolist() == [9] * 9
    assert "give --day 9" in daily("audit --day 0").err
    assert daily("audit --format html").out.endswith("audit-hindcast-day9-en.html\n")

    daily("hindcast --from 2011-01 --to 2011-02 --day 20")
    assert counted()[["n", "days_seen_most"]].tolist() == [3, 9]
    assert counted("--day 19")[["n", "days_seen_least"]].tolist() == [2, 20]

    daily("hindcast --from 2011-01 --to 2011-01")
    assert counted()["n"] == 1
    plain = daily("audit")
    assert "already seen" not in plain.out
    assert "--day 9" in plain.err
    assert "--day 20" in plain.err
