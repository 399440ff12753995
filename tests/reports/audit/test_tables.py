import hydroeval
import numpy as np
import pandas as pd
import pytest

from hydromon.errors import InputError
from hydromon.reports.audit import audit_table, summary_table
from hydromon.reports.audit.days_seen import DaysSeen
from hydromon.reports.audit.pairs import Pairs
from hydromon.reports.audit.track import TRACK_NUMBERS, track_record
from tests.reports.audit.simulation import HEED, simulate


def scores(pairs, by, model="combined", column="value"):
    """One model's metrics, where `by` leaves a single group."""
    table = audit_table(pairs, by)
    return table[table.model == model].set_index("metric")[column]


def counts(pairs):
    return summary_table(pairs, []).set_index("model")[["n", "same_pairs"]].T.to_dict("list")


def test_default_table_holds_each_groups_own_scores():
    pairs = pd.concat([simulate("B", seed=1), simulate("A")]).sample(frac=1, random_state=0)
    table = audit_table(pairs)
    assert ",".join(table.columns) == "station,variable,model,lead,metric,value,n"
    assert table.lead.dtype.kind == table.n.dtype.kind == "i"
    assert np.isfinite(table.value).all()
    keys = ["station", "model", "lead"]
    assert table.set_index(keys).index.is_monotonic_increasing
    wide = table.pivot(index=keys, columns="metric", values="value")
    for (station, model, lead), rows in pairs.groupby(keys):
        found, values = wide.loc[station, model, lead], (rows["mean"].values, rows.observed.values)
        assert found.rmse == pytest.approx(hydroeval.rmse(*values))
        assert found.nse == pytest.approx(hydroeval.nse(*values))
        assert found.coverage90 == rows.observed.between(rows.lower90, rows.upper90).mean()
        assert found.width50 == pytest.approx((rows.upper50 - rows.lower50).mean())
        usual = wide.loc[station, "climatology", lead]
        assert found.crps_skill == pytest.approx(1 - rows.crps.mean() / usual.crps)
        assert found.rps_skill == pytest.approx(1 - rows.rps.mean() / usual.rps)


def test_two_models_are_set_against_each_other():
    pairs = simulate(origins=120, leads=1)
    sarima, ssa = scores(pairs, ["station"], "sarima"), scores(pairs, ["station"], "ssa")
    assert sarima.dm_vs_ssa == -ssa.dm_vs_sarima < 0
    assert sarima.dm_vs_ssa_p < 0.05
    assert sarima.crps_skill_vs_ssa == pytest.approx(1 - sarima.crps / ssa.crps)
    assert sarima.crps_skill_vs_ssa_low > 0
    expected = 200 * (sarima.rmse - ssa.rmse) / (sarima.rmse + ssa.rmse)
    assert sarima.rpd_rmse_vs_ssa == pytest.approx(expected)


def test_one_pair_has_plain_scores_and_no_others():
    pairs = simulate(origins=1, leads=1)
    found = scores(pairs, ["station"])
    assert {"bias", "mae", "rmse", "coverage90", "crps"} <= set(found.index)
    assert not [name for name in found.index if "skill" in name or "_vs_" in name or "nse" in name]
    assert set(summary_table(pairs).verdict) == {"too few pairs", "the reference"}


def test_models_are_cut_to_the_same_pairs():
    pairs = simulate(leads=1)
    pairs = pairs[(pairs.model != "ssa") | (pairs.origin >= "2002-07")]
    assert counts(pairs) == {model: [54, True] for model in HEED}
    shared = pairs[pairs.origin >= "2002-07"]
    assert scores(pairs, ["station"]).rmse == scores(shared, ["station"]).rmse


def test_a_brief_model_costs_the_others_nothing_and_keeps_a_paired_skill():
    pairs = simulate(leads=1, heed=HEED | {"nnar": 0.9})
    late = pairs.origin >= "2005-07"
    brief = pairs[(pairs.model != "nnar") | late]
    assert counts(brief) == {model: [60, True] for model in HEED} | {"nnar": [18, False]}
    expected = scores(pairs[late], [], "nnar").crps_skill
    assert scores(brief, [], "nnar").crps_skill == pytest.approx(expected)


def test_a_changed_setting_keeps_both_records():
    pairs = simulate(leads=1, heed=HEED | {"harmonic": 0.9})
    replaced = np.where(pairs.origin < "2004-07", "harmonic", "combined")
    found = counts(pairs[pairs.model != replaced])
    assert found["combined"] == found["harmonic"] == [30, False]
    assert found["ssa"] == [60, True]


def test_years_of_climatology_alone_do_not_unmatch_the_other_models():
    pairs = simulate(leads=1)
    found = counts(pairs[(pairs.model == "climatology") | (pairs.origin >= "2006-01")])
    assert found == {model: [12, True] for model in HEED} | {"climatology": [60, False]}


def test_a_large_river_counts_as_much_as_a_creek():
    creek = simulate("creek", leads=1, size=1)
    large = simulate("large", leads=1, size=1e5, seed=1, heed=HEED | {"combined": -0.5})
    alone = [scores(pairs, ["station"]) for pairs in (creek, large)]
    pooled = scores(pd.concat([creek, large]), ["basin"])
    assert pooled.crps_skill == pytest.approx(np.mean([each.crps_skill for each in alone]))
    assert pooled.median_nse == pytest.approx(np.mean([each.nse for each in alone]))
    assert not {"nse", "kge", "pearson_r", "nse_rating"} & set(pooled.index)


def test_variables_stay_apart_and_stations_without_a_basin_stay_in():
    pairs = pd.concat([simulate(), simulate(variable="rain"), simulate("B", basin=None)])
    table = summary_table(pairs, ["basin"]).query("model == 'ssa'").fillna({"basin": "?"})
    assert table[["basin", "variable", "n"]].values.tolist() == [
        ["Doce", "flow", 180],
        ["Doce", "rain", 180],
        ["?", "flow", 180],
    ]


def test_season_and_year_are_those_of_the_month_forecast():
    pairs = simulate(origins=12, leads=1, heed={"ssa": 0})
    table = summary_table(pairs, ["season", "year"])
    assert table[["season", "year", "n"]].values.tolist() == [
        ["DJF", 2002, 2],
        ["DJF", 2003, 1],
        ["MAM", 2002, 3],
        ["JJA", 2002, 3],
        ["SON", 2002, 3],
    ]


def test_pairs_without_classes_are_left_out_of_rps_alone():
    pairs = simulate(leads=1)
    pairs["rps"] = pairs.rps.where(pairs.origin >= "2003-01")
    found = scores(pairs, ["station"], column="n")
    assert (found.rps, found.rps_skill, found.crps) == (48, 48, 60)


def test_stage_has_no_ratios():
    found = set(scores(simulate(variable="stage"), ["station"]).index)
    assert "nse" in found
    assert not {"mape", "percent_bias", "kge", "percent_bias_rating"} & found


def test_zeros_are_left_out_of_mape_and_counted():
    pairs = simulate(origins=600, leads=1, dry=1.0)
    zeros = (pairs.observed == 0).sum() // len(HEED)
    found = scores(pairs, ["station"])
    assert found.mape_zeros == zeros > 200
    assert scores(pairs, ["station"], column="n").mape == 600 - zeros
    assert abs(found.pit_coverage90 - 0.9) < 0.02 < found.coverage90 - 0.9


def test_a_river_that_is_always_dry_has_errors_but_no_skill():
    found = scores(simulate(dry=99), ["station"])
    assert found.rmse == 0
    assert "crps_skill" not in found


def test_verdicts_follow_the_interval():
    heed = {"climatology": 0, "combined": 1, "sarima": -1, "ssa": 0}
    table = summary_table(simulate(origins=120, leads=1, heed=heed))
    assert table.verdict.tolist() == [
        "the reference",
        "better than climatology",
        "worse than climatology",
        "not clearly different",
    ]


def track_record_of(pairs, model):
    columns = {name: pairs[name].to_numpy() for name in ("model", "lead", *TRACK_NUMBERS)}
    columns["origin"] = pairs["origin"].astype("int64").to_numpy()
    return pd.DataFrame(track_record(columns, model))


def test_track_record_agrees_with_the_audit():
    pairs = simulate()
    record = track_record_of(pairs.sample(frac=1, random_state=0), "combined")
    audited = summary_table(pairs).query("model == 'combined'").rename(columns={"n": "pairs"})
    assert ",".join(record.columns) == "lead,pairs,skill,skill_low,skill_high,coverage90"
    np.testing.assert_allclose(record, audited[record.columns])


def test_track_record_of_few_pairs_or_none():
    record = track_record_of(simulate(origins=5), "combined")
    assert record.pairs.tolist() == [5, 5, 5]
    assert record.skill.isna().all()
    assert track_record_of(simulate(), "nnar").empty


@pytest.mark.parametrize("by", [["model"], ["basin", "lead"], ["season", "year"], ["station"]])
def test_an_audit_taken_a_station_at_a_time_is_the_same(by):
    rivers = [simulate(f"s{seed}", seed=seed, origins=30 + 9 * seed) for seed in range(5)]
    rivers = [each.assign(basin=["A", None][n % 2]) for n, each in enumerate(rivers)]
    rivers[1] = rivers[1][rivers[1]["model"] == "climatology"]
    rivers[2] = rivers[2][rivers[2]["model"] != "ssa"]
    rivers[3].loc[rivers[3]["lead"] == 2, "rps"] = np.nan
    in_parts = audit_table(Pairs(lambda: rivers, DaysSeen(0, 0)), by)
    pd.testing.assert_frame_equal(in_parts, audit_table(pd.concat(rivers), by))


@pytest.mark.parametrize("table", [audit_table, summary_table])
def test_no_pairs_give_the_same_columns(table):
    full = table(simulate(origins=1))
    for nothing in (pd.DataFrame(), simulate()[:0], simulate().assign(observed=np.nan)):
        assert table(nothing).empty
        assert table(nothing).columns.equals(full.columns)


def test_categorical_columns_change_nothing():
    pairs = pd.concat([simulate(), simulate("B", basin=None)])
    packed = pairs.astype(dict.fromkeys(["station", "basin", "variable", "model"], "category"))
    pd.testing.assert_frame_equal(audit_table(packed, ["basin"]), audit_table(pairs, ["basin"]))


def test_refusals():
    pairs = simulate(origins=2)
    with pytest.raises(InputError, match="by 'river': use station, basin"):
        audit_table(pairs, ["river"])
    with pytest.raises(InputError, match="never both"):
        audit_table(pairs.assign(kind=np.where(pairs.lead > 1, "issued", "hindcast")))
    with pytest.raises(InputError, match="station A has two combined forecasts"):
        audit_table(pd.concat([pairs, pairs]))
