import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from hydromon.errors import InputError
from hydromon.models import MODELS, fit, load
from hydromon.stats.series import LEVELS, QUANTILE_COLUMNS


def rivers_alike(correlation=0.0, memory=0.7, years=50, seed=1):
    """Two seasonal rivers whose log anomalies are AR(1), with shocks of this correlation."""
    index = pd.period_range(end="2019-12", periods=12 * years, freq="M")
    one, other = np.random.default_rng(seed).normal(0, 0.2, (2, len(index)))
    season = np.cos(2 * np.pi * index.month.to_numpy() / 12)
    return [
        pd.Series(
            100 * np.exp(season + np.convolve(each, memory ** np.arange(99))[: len(index)]), index
        )
        for each in (one, correlation * one + np.sqrt(1 - correlation**2) * other)
    ]


def river(**options):
    return rivers_alike(**options)[0]


def ranks_agree(one, other):
    return one.corr(other, method="spearman")


@pytest.mark.parametrize("model", MODELS)
def test_every_model_s_traces_have_its_quantiles(model):
    fitted = fit(river(years=11), model)
    forecast, traces = fitted.forecast(), fitted.traces()
    assert traces.index.equals(forecast.index)
    assert list(traces.columns) == list(range(200))
    over = traces.to_numpy()[:, None] - forecast[QUANTILE_COLUMNS].to_numpy()[..., None]
    assert ((over < 0).mean(axis=2) <= LEVELS).all()
    assert ((over <= 0).mean(axis=2) >= LEVELS).all()


def test_the_tails_reach_past_the_quantiles_and_keep_the_mean():
    fitted = fit(river(), "periodic")
    forecast, traces = fitted.forecast(), fitted.traces()
    assert (traces.max(axis=1) > forecast["q97.5"]).all()
    assert traces.min(axis=1).between(0, forecast["q2.5"], inclusive="neither").all()
    np.testing.assert_allclose(traces.mean(axis=1), forecast["mean"], rtol=0.01)


def test_a_seed_repeats_and_a_longer_horizon_only_adds_months():
    fitted = fit(river(), "periodic")
    pd.testing.assert_frame_equal(load(fitted.to_json()).traces(6), fitted.traces(60).iloc[:6])
    assert abs(ranks_agree(fitted.traces().iloc[0], fitted.traces(seed=1).iloc[0])) < 0.25


@pytest.mark.parametrize("memory", [0.0, 0.5, 0.9])
def test_they_persist_as_the_river_does(memory):
    traces = fit(river(memory=memory), "periodic").traces(12, 1000)
    lagged = [ranks_agree(traces.iloc[step], traces.iloc[step + 1]) for step in range(6, 11)]
    assert np.mean(lagged) == pytest.approx(memory, abs=0.1)


@pytest.mark.parametrize("correlation", [-0.6, 0.0, 0.9])
def test_stations_move_together_as_their_rivers_do(correlation):
    one, other = (fit(each, "periodic").traces(6, 1000) for each in rivers_alike(correlation))
    found = [ranks_agree(one.iloc[step], other.iloc[step]) for step in range(6)]
    assert np.mean(found) == pytest.approx(correlation, abs=0.15)


def test_a_late_station_with_a_short_record_still_moves_with_its_neighbour():
    long, other = rivers_alike(0.9)
    one = fit(long, "periodic").traces(12, 1000)
    late = fit(other["2005":"2019-09"], "periodic").traces(15, 1000)
    assert ranks_agree(one.loc["2020-08"], late.loc["2020-08"]) > 0.7


def test_gaps_at_the_end_are_lead_time():
    fitted = fit(river(), "periodic")
    late = river().mask(river().index > "2019-09")
    expected = fitted.traces(9, history=river()[:"2019-09"]).iloc[3:]
    found = fitted.traces(6, history=late)
    assert found.index.equals(fitted.forecast(6, history=late).index)
    assert ranks_agree(found.iloc[2], expected.iloc[2]) > 0.95


def test_a_forecast_that_ignores_the_river_s_state_persists_from_its_first_month():
    traces = fit(river(memory=0.8), "climatology").traces(2, 1000)
    assert ranks_agree(traces.iloc[0], traces.iloc[1]) == pytest.approx(0.8, abs=0.07)


def test_a_dry_month_keeps_its_chance_of_zero():
    series = (river() - 40).clip(lower=0)
    fitted = fit(series, "climatology")
    dry = (series == 0).groupby(series.index.month).mean().to_numpy()
    assert dry.max() > 0.5
    np.testing.assert_allclose((fitted.traces() == 0).mean(axis=1), dry, atol=0.07)
    far = fitted.traces(600, 20).iloc[24:]
    np.testing.assert_allclose(
        (far == 0).groupby(far.index.month).mean().mean(axis=1), dry, atol=0.07
    )


def test_stage_may_fall_below_zero():
    traces = fit(river() - 200, "periodic", variable="stage").traces(60)
    assert (traces.loc["2020-06"] < 0).all()
    assert (traces.loc["2024-06"] < 0).all()


@pytest.mark.parametrize(
    "history", [river().iloc[-1:], river().iloc[-14:], river() * 0, river() * 0 + 5]
)
def test_any_history_gives_finite_traces(history):
    traces = fit(river(), "periodic").traces(48, 3, history=history).to_numpy()
    assert np.isfinite(traces).all()
    assert (traces >= 0).all()


def test_one_trace_is_a_draw_and_not_the_median():
    fitted = fit(river(), "periodic")
    forecast = fitted.forecast(1).iloc[0]
    firsts = pd.Series([fitted.traces(1, 1, seed=seed).iloc[0, 0] for seed in range(100)])
    assert firsts.between(forecast["q25"], forecast["q75"]).mean() == pytest.approx(0.5, abs=0.15)


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("periodic", {}),
        ("classical", {}),
        ("sarima", {"order": [0, 1, 0], "seasonal_order": [0, 1, 1]}),
    ],
)
def test_a_century_looks_like_the_record_whatever_the_model_does_far_ahead(rivers, model, options):
    record = rivers["56994500"].dropna()
    traces = fit(record, model, **options).traces(1200, 50)
    made, real = (each.groupby(each.index.month) for each in (traces, record))
    np.testing.assert_allclose(made.mean().mean(axis=1), real.mean(), rtol=0.05)
    np.testing.assert_allclose(made.std().mean(axis=1), real.std(), rtol=0.15)
    made, real = (
        (traces - made.transform("mean")) / made.transform("std"),
        (record - real.transform("mean")) / real.transform("std"),
    )
    for lag in (1, 12):
        assert made.corrwith(made.shift(lag)).mean() == pytest.approx(real.autocorr(lag), abs=0.1)
    droughts = traces.rolling(60).mean().min()
    assert droughts.min() < record.rolling(60).mean().min() < droughts.max()


def test_a_record_with_a_trend_does_not_wander_off():
    record = river(memory=0.3) * np.linspace(3, 0.5, 600)
    late = fit(record, "periodic").traces(1200, 200).iloc[600:]
    assert late.mean().mean() == pytest.approx(record.mean(), rel=0.1)


@pytest.mark.parametrize(
    "wrong", [{"horizon": 0}, {"horizon": 1201}, {"n": 0}, {"n": 2.5}, {"seed": -1}, {"seed": None}]
)
def test_wrong_arguments_are_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} must be a whole number"):
        fit(river(), "climatology").traces(**wrong)


def test_the_plot_shows_the_history_and_the_fan():
    fitted, history = fit(river(), "periodic"), river()[:"2015-06"]
    given = Figure().subplots()
    assert fitted.plot(6, history=history, ax=given) is given
    forecast = fitted.forecast(6, history=history)
    observed, median = (line.get_ydata() for line in given.lines)
    np.testing.assert_array_equal(observed, history.iloc[-36:])
    np.testing.assert_array_equal(median, forecast["q50"])
    tops = [band.get_paths()[0].vertices[:, 1].max() for band in given.collections]
    assert tops == forecast[["q97.5", "q90", "q75"]].max().tolist()
    assert given.get_ylabel() == "flow (m³/s)"


def test_matplotlib_is_loaded_only_to_plot():
    program = """
import sys, hydromon, pandas as pd
months = pd.period_range("2000-01", periods=60, freq="M")
fitted = hydromon.fit(pd.Series(range(60), months), "climatology")
fitted.traces()
assert "matplotlib" not in sys.modules
import matplotlib
matplotlib.use("Agg")
assert len(fitted.plot().collections) == 3
"""
    subprocess.run([sys.executable, "-c", program], check=True)
