import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from hydromon.errors import InputError
from hydromon.reports.audit import audit_table, season_summary
from hydromon.reports.audit.days_seen import DaysSeen
from hydromon.reports.audit.seasons import season_pairs
from hydromon.stats.series import LEVELS
from tests.reports.audit.simulation import simulate
from tests.reports.audit.test_formats import render, words


def outcomes(months, model="combined", origins=600):
    """Totals of 100 ± 10, forecast ideally to ± 6: a skill of 0.4."""
    known, unknown = np.random.default_rng(months).normal(size=(2, origins))
    origin = pd.period_range("1960-01", periods=origins, freq="M")
    labels = {"station": "A", "variable": "rain", "model": model, "days_seen": 0}
    return pd.DataFrame(
        labels
        | {"origin": origin, "month": origin + months, "lead": months, "mean": 100 + 8 * known}
        | {
            "quantiles": (100 + 8 * known[:, None] + 6 * norm.ppf(LEVELS)).tolist(),
            "reference": [(100 + 10 * norm.ppf(LEVELS)).tolist()] * origins,
            "came": [[total / months] * months for total in 100 + 8 * known + 6 * unknown],
        }
    )


def scored(*parts):
    return season_pairs(pd.concat(parts, ignore_index=True)).assign(name=None, basin=None)


@pytest.fixture(scope="module")
def seasons():
    return scored(outcomes(3), outcomes(6))


@pytest.fixture(scope="module")
def pairs():
    return simulate(origins=30, leads=1)


def test_an_ideal_forecast_has_its_known_skill_and_coverage(seasons):
    table = season_summary(seasons)
    assert table[["model", "months", "n"]].to_numpy().tolist() == [
        ["combined", 3, 600],
        ["combined", 6, 600],
    ]
    np.testing.assert_allclose(table["skill"], 0.4, atol=0.05)
    np.testing.assert_allclose(table["coverage90"], 0.9, atol=0.03)


def test_with_no_reference_there_is_coverage_but_no_skill():
    [row] = season_summary(scored(outcomes(3).assign(reference=None))).to_dict("records")
    assert (row["n"], row["verdict"]) == (600, "too few pairs")
    assert row["coverage90"] == pytest.approx(0.9, abs=0.03)


def test_where_climatology_led_it_is_the_reference():
    assert season_summary(scored(outcomes(3, "climatology")))["verdict"].tolist() == [
        "the reference"
    ]


@pytest.mark.parametrize("by", [["station", "lead"], ["basin"]])
def test_their_rows_follow_the_months_under_names_of_their_own(pairs, seasons, by):
    months = pd.read_csv(io.BytesIO(render(pairs, "csv", by=by)))
    both = pd.read_csv(io.BytesIO(render(pairs, "csv", by=by, seasons=seasons)))
    pd.testing.assert_frame_equal(both[: len(months)], months)
    added = both[len(months) :].query("model == 'combined'").set_index("metric")["value"]
    assert added["next6_crps_skill"] == pytest.approx(season_summary(seasons)["skill"][1])
    assert len(json.loads(render(pairs, "json", by=by, seasons=seasons))["scores"]) == len(both)


def test_the_report_has_a_section_for_them(pairs, seasons):
    skill = season_summary(seasons)["skill"][0]
    page = words(render(pairs, "html", seasons=seasons))
    assert f"next 3 months Blend 600 {skill:.2f}" in page
    assert "already seen" not in page
    assert "The next months together" not in words(render(pairs, "html"))


def test_days_already_seen_are_said_in_every_format(pairs):
    seen = pairs.assign(days_seen=7 + pairs["origin"].dt.month % 3)
    english = words(render(seen, "html", apart=[DaysSeen(0, 0), DaysSeen(19, 19)]))
    assert "had already seen 7–9 days of their first month" in english
    assert "(0 and 19) are audited apart" in english
    assert "One month ahead" not in english
    assert "já tinham visto 7–9 dias" in words(render(seen, "html", language="pt-BR"))
    table = pd.read_csv(io.BytesIO(render(seen, "csv")))
    assert table.iloc[0, -2:].to_dict() == {"days_seen_least": 7, "days_seen_most": 9}
    assert json.loads(render(seen, "json"))["partly_seen"] is True


@pytest.mark.parametrize("days", [(0, 1), (9, 19)])
def test_very_different_days_are_never_pooled(pairs, days):
    with pytest.raises(InputError, match="cannot pool"):
        audit_table(pairs.assign(days_seen=np.where(pairs["origin"].dt.month == 1, *days)))
