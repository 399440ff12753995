import numpy as np
import pandas as pd
import pytest

from hydromon import fill
from hydromon.errors import InputError, TooShortError
from hydromon.quality import METHODS
from hydromon.variables import VARIABLES


def holes(length, share, seed=0):
    """Runs of three months, and both ends."""
    hidden = np.repeat(np.random.default_rng(seed).random(length) < share, 3)[:length]
    hidden[[0, 1, -1]] = True
    return hidden


def error(truth, hidden, method="auto", **options):
    return (fill(truth.mask(hidden), method, **options).value - truth)[hidden].abs().mean()


@pytest.mark.parametrize("variable", VARIABLES)
@pytest.mark.parametrize("method", METHODS)
def test_every_method_fills_every_variable_with_two_fifths_missing(basin, method, variable):
    network, hidden = basin(variable), holes(480, 0.4)
    truth = network["s0"]
    filled = fill(truth.mask(hidden), method, variable=variable, neighbours=network)
    numbers = filled[["lower", "value", "upper"]]
    assert list(filled.columns) == ["value", "lower", "upper", "method"]
    assert numbers[~hidden].eq(truth[~hidden], axis=0).all(axis=None)
    assert set(filled.method[~hidden]) == {"observed"}
    assert set(filled.method[hidden]) <= ({method} if method != "auto" else set(METHODS[1:]))
    assert (np.diff(numbers) >= 0).all()
    assert (numbers >= VARIABLES[variable].lower).all(axis=None)
    assert 0.8 <= truth.between(filled.lower, filled.upper)[hidden].mean() <= 0.98
    overall = (truth.median() - truth)[hidden].abs().mean()
    assert (filled.value - truth)[hidden].abs().mean() < 0.8 * overall


def test_median_is_the_calendar_months(river):
    river.iloc[[14, 100]] = np.nan
    expected = river.groupby(river.index.month).transform("median")
    assert fill(river, "median").value.to_numpy() == pytest.approx(river.fillna(expected))


def test_ssa_recovers_a_cycle_that_is_not_the_years(river):
    wave = pd.Series(100 * np.sin(np.arange(480) * 2 * np.pi / 17), river.index)
    hidden = holes(480, 0.1)
    assert error(wave, hidden, "ssa", variable="stage") < 0.2 * wave.abs().mean()


@pytest.mark.parametrize(("variable", "scale", "datum"), [("flow", 3, 0), ("stage", 1, -400)])
def test_regional_scales_by_the_means(basin, variable, scale, datum):
    truth = basin(variable)["s0"]
    neighbours = (scale * truth + datum).to_frame("other")
    assert error(truth, holes(480, 0.1), "regional", variable=variable, neighbours=neighbours) < 0.2


def test_more_evidence_gives_better_fills(river, others):
    hidden = holes(480, 0.15)
    assert error(river, hidden) < 0.9 * error(river, hidden, "median")
    assert error(river, hidden, neighbours=others) < 0.5 * error(river, hidden)


def test_auto_is_not_misled_by_unrelated_neighbours(basin, river):
    hidden, strangers = holes(480, 0.15), basin(stations=17, seed=9)
    assert error(river, hidden, neighbours=strangers) < 1.1 * error(river, hidden)


def test_faulty_neighbours_do_little_harm(river, others):
    hidden = holes(480, 0.15)
    gaps = np.flatnonzero(hidden)
    faulty = others.assign(twin=others["s1"], constant=7.0, empty=np.nan)
    faulty.iloc[gaps[::9], 0] *= 10
    faulty.iloc[gaps[1::9], 1] = -999
    faulty.iloc[gaps[2::5], 2] = 77.777
    faulty.iloc[gaps[3::9], 3] = np.inf
    faulty.iloc[:100, 3] = np.nan
    assert error(river, hidden, neighbours=faulty) < 1.25 * error(river, hidden, neighbours=others)


def test_an_impossible_value_is_kept_but_teaches_nothing(river):
    river.iloc[100] = np.nan
    spoilt = river.copy()
    spoilt.iloc[101], river.iloc[101] = -999, np.nan
    assert fill(spoilt).value.iloc[101] == -999
    assert fill(spoilt).value.iloc[100] == pytest.approx(fill(river).value.iloc[100])


@pytest.mark.parametrize("method", ["auto", "regression", "regional"])
def test_a_month_that_no_neighbour_has_is_named_for_the_fallback(river, others, method):
    river.iloc[[100, 400]] = np.nan
    used = fill(river, method, neighbours=others.iloc[:300]).method
    assert used.iloc[100] in {"regression", "regional"}
    assert used.iloc[400] == "smoother"


def test_a_calendar_month_never_seen_has_no_median(river):
    filled = fill(river.mask(river.index.month == 3), "median")
    assert set(filled.method) == {"observed", "smoother"}


def test_intervals_widen_into_a_gap(basin):
    stage = basin("stage")["s0"].copy()
    stage.iloc[100:125] = np.nan
    filled = fill(stage, variable="stage")
    width = filled.upper - filled.lower
    assert width.iloc[112] > 1.2 * width.iloc[100]


@pytest.mark.parametrize("level", [0.0, 12.5])
def test_a_constant_record_is_filled_with_its_constant(river, level):
    filled = fill((river * 0 + level).mask(holes(480, 0.1)))
    assert filled[["value", "lower", "upper"]].to_numpy() == pytest.approx(level)


@pytest.mark.parametrize("method", ["regression", "regional"])
def test_methods_that_need_neighbours_say_so(river, others, method):
    river.iloc[100] = np.nan
    for useless in (None, pd.DataFrame(), others * 0 + 1, others * np.nan, others.iloc[:5]):
        with pytest.raises(InputError, match="needs neighbours"):
            fill(river, method, neighbours=useless)


def test_too_little_data_is_refused_only_if_there_is_a_gap(river):
    assert set(fill(river.iloc[:3]).method) == {"observed"}
    river.iloc[11:] = np.nan
    with pytest.raises(TooShortError, match="at least 12 observed months; this series has 11"):
        fill(river)


def test_an_unknown_method_is_refused(river):
    with pytest.raises(InputError, match="use auto, median"):
        fill(river, "spline")


def test_neighbours_later_months_change_nothing(basin):
    network = basin(stations=30)
    series = network["s0"].iloc[:240].mask(holes(240, 0.1))
    expected = fill(series, neighbours=network.iloc[:240])
    pd.testing.assert_frame_equal(fill(series, neighbours=network), expected, check_exact=True)


def test_real_rivers_beat_the_median_with_honest_intervals(rivers):
    ratios, covered = [], []
    for seed, (_, column) in enumerate(rivers.items()):
        truth = column.loc[column.first_valid_index() : column.last_valid_index()]
        hidden = holes(len(truth), 0.1, seed) & truth.notna()
        filled = fill(truth.mask(hidden))
        ratios.append(error(truth, hidden) / error(truth, hidden, "median"))
        covered.append(truth.between(filled.lower, filled.upper)[hidden].mean())
    assert np.mean(ratios) < 0.85
    assert 0.86 <= np.mean(covered) <= 0.95


def test_a_stretch_that_a_neighbour_copied_from_elsewhere_feeds_no_fill(as_published):
    series = as_published["26100000"].dropna().copy()
    series["2018-02":"2018-04"] = np.nan
    neighbours = as_published[["66260001", "84600000"]]
    mended = neighbours.copy()
    mended.loc["2017-01":, "66260001"] = np.nan
    pd.testing.assert_frame_equal(
        fill(series, "regression", neighbours=neighbours),
        fill(series, "regression", neighbours=mended),
    )
