import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import hydromon
from hydromon.errors import InputError, TooShortError
from hydromon.models import check_options, fit, fit_many, load, sarima

PIPELINE = {name: {} for name in ("combined", "ssa", "sarima", "climatology")}


@pytest.fixture
def river(rivers):
    return rivers["26100000"].dropna().iloc[-240:].copy()


def test_the_default_is_the_blend(river):
    assert hydromon.fit(river).model == "combined"


def test_fit_many_equals_separate_fits(river):
    models = {**PIPELINE, "ssa": {"window": 36}}
    for name, fitted in fit_many(river, models).items():
        assert fitted.to_json() == fit(river, name, **models[name]).to_json()


def test_fit_many_searches_the_whole_record_once(river, monkeypatch):
    lengths, search = [], sarima.search_arima

    def counted(values, *arguments, **options):
        lengths.append(len(values))
        return search(values, *arguments, **options)

    monkeypatch.setattr(sarima, "search_arima", counted)
    fit_many(river, PIPELINE)
    assert lengths.count(len(river)) == 1


def test_fit_many_returns_each_refusal_beside_the_fits(river):
    results = fit_many(river.iloc[:30], {**PIPELINE, "prophet": {}})
    assert results.pop("climatology").model == "climatology"
    assert "unknown model" in str(results.pop("prophet"))
    assert all(isinstance(result, TooShortError) for result in results.values())


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("arima", {}, "use one of combined, climatology"),
        ("ssa", {"window": 1}, "window must be a whole number from 2"),
        ("ssa", {"window": True}, "whole number"),
        ("ssa", {"window": float("nan")}, "whole number"),
        ("ssa", {"components": []}, "or a list"),
        ("sarima", {"order": (1, 0)}, r"\(p, d, q\)"),
        ("sarima", {"seasonal_order": (0, 1, 1, 4)}, "the period, 12"),
        ("combined", {"transform": "sqrt"}, "one of 'auto', 'none', 'log', 'boxcox'"),
    ],
)
def test_bad_options_are_told_what_is_allowed(model, options, message):
    with pytest.raises(InputError, match=message):
        check_options(model, options)


def test_options_may_be_numpy_values_or_none():
    options = {"order": np.array([1, 0, 1]), "d": np.int64(0), "search": None}
    assert check_options("sarima", options) == {"order": [1, 0, 1], "d": 0}


@pytest.mark.parametrize("value", [-1.0, np.inf])
def test_an_impossible_value_is_refused_by_month(river, value):
    river.iloc[5] = value
    with pytest.raises(InputError, match=str(river.index[5])):
        fit(river, "climatology")


def test_a_history_of_gaps_alone_is_refused(river):
    with pytest.raises(TooShortError, match="only gaps"):
        fit(river, "climatology").forecast(history=river * np.nan)


@pytest.mark.parametrize("horizon", [0, -1, 1.5, "12"])
def test_a_bad_horizon_is_refused(river, horizon):
    with pytest.raises(InputError, match="horizon"):
        fit(river, "climatology").forecast(horizon)


def test_changing_the_series_later_leaves_the_fit_alone(river):
    fitted = fit(river, "climatology")
    before = fitted.forecast()
    river.iloc[:] = 1.0
    pd.testing.assert_frame_equal(fitted.forecast(), before)


@pytest.mark.parametrize("text", ["", "[]", '{"format": 1, "model": "ssa", "state": 3}'])
def test_load_refuses_what_is_not_a_fit(text):
    with pytest.raises(InputError, match="not a stored fit"):
        load(text)


def test_load_refuses_a_newer_format(river):
    stored = json.loads(fit(river, "climatology").to_json())
    with pytest.raises(InputError, match="newer hydromon"):
        load(json.dumps({**stored, "format": 3}))


def test_a_fit_stored_in_the_first_format_still_forecasts(test_data):
    stored = json.loads((test_data / "release_1.0" / "combined_fit.json").read_text())
    forecast = load(json.dumps(stored["fit"])).forecast()
    np.testing.assert_allclose(forecast[["mean", "q5", "q95"]], stored["forecast"], rtol=1e-6)


def test_another_process_makes_the_same_fit_and_loads_only_what_it_needs(river):
    script = (
        "import sys, pandas, hydromon.models\n"
        "assert not {'numba', 'scipy.stats', 'statsmodels'} & set(sys.modules)\n"
        "values = [float(line) for line in sys.stdin]\n"
        f"index = pandas.period_range('{river.index[0]}', periods=len(values), freq='M')\n"
        "print(hydromon.fit(pandas.Series(values, index)).to_json())"
    )
    text = "\n".join(map(str, river))
    other = subprocess.run(
        [sys.executable, "-c", script], input=text, capture_output=True, text=True
    )
    assert other.stdout.strip() == fit(river).to_json(), other.stderr
