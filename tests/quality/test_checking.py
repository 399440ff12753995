import numpy as np
import pandas as pd
import pytest

from hydromon import check
from hydromon.errors import InputError
from hydromon.quality import TESTS
from hydromon.variables import VARIABLES


def flags(series, **options):
    """Position -> (quality, test) of each month that is not good."""
    rows = check(series, **options).itertuples(index=False, name=None)
    return {month: row for month, row in enumerate(rows) if row != ("good", "")}


def marked(months, quality, test):
    assert test in TESTS
    return dict.fromkeys(months, (quality, test))


@pytest.mark.parametrize("variable", VARIABLES)
def test_a_sound_record_with_many_gaps_is_good(basin, variable):
    network = basin(variable)
    series = network["s0"].mask(np.random.default_rng(0).random(480) < 0.4)
    assert list(check(series, variable=variable).columns) == ["quality", "test"]
    assert len(flags(series, variable=variable)) <= 2
    assert len(flags(series, variable=variable, neighbours=network)) <= 2


@pytest.mark.parametrize(
    ("value", "test"),
    [
        (-3.2, "bounds"),
        (np.inf, "bounds"),
        (-np.inf, "bounds"),
        (5e6, "bounds"),
        (-999, "sentinel"),
        (9999, "sentinel"),
        (999.9, "sentinel"),
    ],
)
def test_what_cannot_be_a_measurement_is_bad(river, value, test):
    river.iloc[100] = value
    assert flags(river) == marked([100], "bad", test)


def test_a_code_is_a_value_where_the_river_reaches_it(river):
    river *= 999 / river.iloc[100]
    river.iloc[100] = 999
    assert flags(river) == {}


def test_stage_may_be_negative_but_not_a_code(basin):
    stage = basin("stage")["s0"].copy()
    stage.iloc[50] = -999
    assert (stage < 0).sum() > 100
    assert flags(stage, variable="stage") == marked([50], "bad", "sentinel")


@pytest.mark.parametrize("factor", [10, 0.1, 100, 0.001])
@pytest.mark.parametrize("month", [0, 200, 479])
@pytest.mark.parametrize("gaps", [(), (-2, -1, 1, 2)])
def test_a_slip_is_suspect_and_the_months_beside_it_are_not(river, factor, month, gaps):
    river.iloc[month] *= factor
    river.iloc[[month + gap for gap in gaps if 0 <= month + gap < 480]] = np.nan
    assert flags(river) == marked([month], "suspect", "decimal-slip")


def test_a_slip_is_found_in_three_years_of_data(river):
    river.iloc[35] *= 10
    assert flags(river.iloc[:36]) == marked([35], "suspect", "decimal-slip")


def test_a_spike_in_stage(basin):
    stage = basin("stage")["s0"].copy()
    stage.iloc[198] += 260
    assert flags(stage, variable="stage") == marked([198], "suspect", "spike")


def test_a_slow_great_flood_is_only_suspect_and_good_if_neighbours_had_it(basin):
    stages = basin("stage")
    stages.iloc[200:213] += 260 * np.sin(np.linspace(0, np.pi, 13))[:, None]
    alone = flags(stages["s0"], variable="stage")
    assert set(alone.values()) == {("suspect", "seasonal-outlier")}
    assert set(alone) <= set(range(200, 213))
    assert flags(stages["s0"], variable="stage", neighbours=stages) == {}


def test_neighbours_reveal_what_the_record_alone_cannot(river, others):
    month = int(np.argmin(np.abs(river.to_numpy()[::12] - river.iloc[::12].median()))) * 12
    river.iloc[month] *= 2.1
    assert flags(river) == {}
    assert flags(river, neighbours=others) == marked([month], "suspect", "neighbours")


def test_a_neighbours_faults_are_not_blamed_on_the_station(river, others):
    lone = others[["s1"]].copy()
    lone.iloc[[30, 90, 479], 0] *= [10, 0.1, 1000]
    lone.iloc[120:140] = 55.555
    lone.iloc[300:400] *= 4
    lone.iloc[200] = -999
    assert flags(river, neighbours=lone) == {}


@pytest.mark.parametrize(
    ("level", "quality"), [(141.237, "bad"), (10.0, "suspect"), (9.237, "suspect")]
)
def test_a_flat_run_is_bad_across_a_gap_unless_a_dam_may_hold_it(river, level, quality):
    river.iloc[100:109] = level
    river.iloc[104] = np.nan
    assert flags(river) == marked([*range(100, 104), *range(105, 109)], quality, "flat-run")


def test_a_release_that_a_dam_holds_each_dry_season_is_never_bad(river):
    river[river.index.month.isin([7, 8, 9, 10]) & (river.index.year % 2 == 0)] = 61.5
    assert river.min() < 61.5
    assert {quality for quality, _ in flags(river).values()} <= {"suspect"}


def test_a_run_of_the_records_median_is_a_filler(river):
    river.iloc[100:112] = round(river.median(), 3)
    assert {month: quality for month, (quality, _) in flags(river).items()} == dict.fromkeys(
        range(100, 112), "bad"
    )


def test_a_record_that_never_varies_is_only_suspect(river):
    steady = river[:24] * 0 + 900
    assert flags(steady) == marked(range(24), "suspect", "flat-run")


def test_coarse_rounding_makes_neither_flat_runs_nor_fillers(river):
    coarse = (river / 15).round().clip(lower=1)
    assert (coarse.diff().rolling(4).apply(np.any) == 0).any()
    assert not {test for _, test in flags(coarse).values()} & {"flat-run", "filler"}


def test_a_scattered_filler_is_bad(river):
    months = range(5, 480, 50)
    river.iloc[months] = 47.123
    assert flags(river) == marked(months, "bad", "filler")


def test_a_detection_limit_is_no_filler(basin):
    turbidity = basin("turbidity")["s0"].clip(lower=1)
    assert (turbidity == 1).sum() > 10
    assert "bad" not in set(check(turbidity, variable="turbidity").quality)


def test_a_dry_rivers_zeros_are_good(river, others):
    dry = (river - 25).clip(lower=0)
    dry.iloc[200:230] = 0
    assert set(check(dry, neighbours=others).quality[dry == 0]) == {"good"}
    assert flags(dry * 0) == {}


def test_a_lone_zero_in_a_large_river_is_suspect(river):
    river.iloc[120] = 0
    assert {month: quality for month, (quality, _) in flags(river).items()} == {120: "suspect"}


@pytest.mark.parametrize(("factor", "helped"), [(35.3, False), (0.25, False), (1.8, True)])
def test_a_level_shift_marks_its_first_year(river, others, factor, helped):
    river.iloc[300:] *= factor
    river.iloc[[298, 303]] = np.nan
    found = flags(river, neighbours=others if helped else None)
    shifted = [month for month, (_, test) in found.items() if test == "level-shift"]
    assert len(shifted) >= 10
    assert set(shifted) <= set(range(297, 315))
    assert {quality for quality, _ in found.values()} == {"suspect"}


def test_a_shift_that_the_neighbours_share_is_the_climate(basin):
    network = basin()
    network.iloc[300:] *= 4
    assert ("suspect", "level-shift") in flags(network["s0"]).values()
    assert flags(network["s0"], neighbours=network) == {}


def test_a_copy_between_like_stations_is_suspect_at_both(basin):
    network = basin()
    network.iloc[100:112, 0] = network.iloc[100:112, 1]
    for station in ("s0", "s1"):
        found = flags(network[station], neighbours=network)
        assert found == marked(range(100, 112), "suspect", "copied")


def test_twins_have_one_suspect_year_and_derived_series_none(river):
    twin, derived = river.to_frame("twin"), (2 * river).to_frame("derived")
    assert flags(river, neighbours=twin) == marked(range(12), "suspect", "copied")
    assert flags(river, neighbours=derived) == {}


def test_a_twin_does_not_vouch_for_a_slip(river):
    river.iloc[200] *= 10
    assert flags(river, neighbours=river.to_frame("twin"))[200] == ("suspect", "decimal-slip")


@pytest.mark.parametrize(
    ("station", "filler"),
    [
        ("56994500", 662.74),
        ("66260001", 662.74),
        ("84600000", 18.188),
        ("39084020", 3.2775),
        ("12680000", 1001.723),
    ],
)
def test_the_published_fillers_are_bad_with_no_neighbours(as_published, station, filler):
    series = as_published[station].loc[: "2016-12" if station == "66260001" else None]
    assert (check(series).quality == "bad").equals(series == filler)


def test_the_published_copy_is_bad_and_its_source_keeps_its_data(as_published):
    copy = check(as_published["66260001"], neighbours=as_published)
    assert set(copy.loc["2017-01":"2021-12"].itertuples(index=False)) == {("bad", "copied")}
    assert set(copy.test["1946-09":"1948-12"]) == {"flat-run"}
    source = check(as_published["84600000"], neighbours=as_published)
    assert set(source.test["2017-01":]) == {"", "filler"}


def test_real_rivers_have_few_alarms_and_their_slips_are_caught(rivers):
    rng = np.random.default_rng(1)
    alarms, caught = [], []
    for _, column in rivers.items():
        series = column.dropna()
        quality = check(series).quality[series.index]
        assert "bad" not in set(quality)
        alarms.append((quality != "good").mean())
        months = rng.choice(series.index, 8, replace=False)
        series[months] *= np.tile([10, 0.1], 4)
        caught.append((check(series).quality[months] != "good").mean())
    assert np.mean(alarms) <= 0.005
    assert np.mean(caught) >= 0.88


def test_neighbours_later_months_change_nothing(basin):
    network = basin(stations=30)
    series = network["s0"].iloc[:240] * np.random.default_rng(0).lognormal(0, 0.1, 240) ** 3
    series.iloc[-1] *= 10
    changed = network.copy()
    changed.iloc[240:] = changed.iloc[240:].to_numpy()[::-1] * 50
    expected = check(series, neighbours=network.iloc[:240])
    pd.testing.assert_frame_equal(check(series, neighbours=changed), expected)


def test_dates_may_be_timestamps_with_months_left_out(river):
    stamped = river.drop(river.index[5]).to_timestamp()
    assert check(stamped, neighbours=stamped.to_frame("other") * 2).index.equals(river.index)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variable": "snow"}, "unknown variable"),
        ({"neighbours": [1.0]}, "must be a pandas DataFrame"),
        ({"neighbours": pd.DataFrame({"a": [1.0]})}, "monthly PeriodIndex"),
        ({"neighbours": pd.DataFrame({"a": "x"}, pd.to_datetime(["2000"]))}, "must hold numbers"),
    ],
)
def test_bad_arguments_are_refused(river, options, message):
    with pytest.raises(InputError, match=message):
        check(river, **options)
