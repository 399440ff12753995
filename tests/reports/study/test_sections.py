import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from hydromon.reports.study import change, drawing, spectrum, trial
from hydromon.reports.study.drought import droughts
from hydromon.reports.study.render import SECTIONS, run_section
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import translator

MONTHS = pd.period_range("1981-01", periods=360, freq="M")
SEASON = pd.Series(100 + 40 * np.cos(2 * np.pi * (MONTHS.month - 3) / 12), MONTHS)
NOISY = SEASON + np.random.default_rng(0).normal(0, 5, 360)


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    """Charts are drawn but not laid out, and the holdout tries three models."""
    for module in (drawing, spectrum):
        monkeypatch.setattr(module, "chart", lambda draw, *_, **__: draw(Figure()))
    monkeypatch.setattr(trial, "MODELS", ("climatology", "sarima", "holt-winters"))


def section(key, series, variable="flow", filled=None):
    return run_section(SECTIONS[key], Subject.of(series, filled, variable), translator("en"))


def readings(found):
    return {each.test: each.reading.replace("\N{NO-BREAK SPACE}", " ") for each in found.verdicts}


def test_q90_and_q95_are_the_flows_exceeded_that_often():
    headline = section("distribution", pd.Series(np.arange(1.0, 100), MONTHS[:99])).headline
    assert re.search(r"least 10\.0\sm³/s in 90% .* 5\.00\sm³/s in 95%", headline)


def test_the_seasons_are_named_by_calendar_month_wherever_the_record_starts():
    headline = section("months", NOISY[5:]).headline
    assert "peaks in March" in headline
    assert "lowest in September" in headline
    assert "seasons are real" in readings(section("harmonics", NOISY))["Constancy of the mean"]
    assert "peaks at 12 months" in section("memory", NOISY[5:]).remarks[0]


def test_a_planted_trend_is_read_with_its_direction_and_rate():
    found = readings(section("change", SEASON - np.arange(360) / 12))
    assert "fall by about 10.0 m³/s a decade" in found["Seasonal Mann-Kendall"]
    assert "not steady" in found["KPSS"]


def test_a_planted_break_is_read_with_its_year_and_levels():
    found = readings(section("change", SEASON + 50 * (MONTHS.year >= 1993)))
    assert found["Pettitt"] == "The annual level changes around 1993, from 100 m³/s to 150 m³/s."


def test_a_steady_record_is_read_as_steady():
    found = readings(section("change", NOISY))
    assert "no clear rise" in found["Seasonal Mann-Kendall"]
    assert "no clear step" in found["Pettitt"]
    assert "not a random walk" in found["Augmented Dickey-Fuller"]
    assert "says little" in section("memory", NOISY).headline


def test_missing_wet_months_do_not_make_a_dry_year():
    rain = SEASON.drop(MONTHS[[13, 14, 15, 25, 26, 27, 28]])
    totals = change.annual_values(Subject.of(rain, None, "rain"))
    np.testing.assert_allclose(totals[:3], [1200, 1200, np.nan])


def test_fills_reach_only_the_decompositions():
    holed = NOISY[:120].drop(MONTHS[[20, 21, 100]])
    wild = pd.Series(9000.0, MONTHS[:130])
    for key in SECTIONS:
        same = section(key, holed, filled=wild) == section(key, holed)
        assert same == (key not in ("ssa", "decomposition")), key


def test_no_holdout_forecast_sees_past_its_origin():
    series = NOISY[:150].drop(MONTHS[110]).reindex(MONTHS[:150])
    before = trial.run_trial(series, "flow")
    after = trial.run_trial(series.mask(series.index >= MONTHS[130], 3 * series), "flow")
    known = before.origins <= 130
    for model, forecasts in before.forecasts.items():
        np.testing.assert_array_equal(forecasts[known], after.forecasts[model][known])
        assert not np.array_equal(forecasts[~known], after.forecasts[model][~known])
    np.testing.assert_array_equal(before.observed[0], series[before.origins[0] :][:12])


def test_the_holdout_finds_the_skill_in_a_drifting_record():
    found = section("holdout", NOISY + np.arange(360) / 4)
    assert found.table.rows[-1][0] == "Climatology"
    assert "chance" not in found.headline


@pytest.mark.parametrize(
    ("series", "reason", "refused"),
    [
        (0 * SEASON, "is zero", set(SECTIONS) - {"record"}),
        (0 * SEASON + 0.1, "is the same", set(SECTIONS) - {"record"}),
        (NOISY[:30].combine_first(NOISY[-90:]), "67% of", {"memory", "ssa", "decomposition"}),
        (SEASON[:120].round(), "", {"change", "memory", "sarima", "holdout"}),
        (NOISY[:144].mask(MONTHS[:144].month > 8), "", set()),
        (NOISY[:120].where(np.arange(120) % 50 == 3, 0.0), "", set()),
        (NOISY[:70].where(np.arange(70) < 5, 0.0), "", {"harmonics"}),
    ],
    ids=["dry", "constant", "gappy", "periodic", "seasonal gauge", "nearly dry", "dried up"],
)
def test_a_section_that_cannot_be_supported_says_so_and_stops_no_other(series, reason, refused):
    refusals = {key: text for key in SECTIONS if (text := section(key, series).refusal)}
    assert set(refusals) == refused
    assert all(reason in text for text in refusals.values())


def test_droughts_name_the_worst_month_of_a_long_record(rivers):
    series = rivers["56994500"].dropna()[-360:].copy()
    series.iloc[200:203] /= 10
    table = droughts(Subject.of(series, None, "flow"), translator("en")).table
    assert [row[0] for row in table.rows] == ["SSI-3", "SSI-6", "SSI-12"]
    assert table.rows[0][-1] == series.index[202].strftime("%b %Y")
