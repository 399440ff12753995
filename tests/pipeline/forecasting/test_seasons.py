from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hydromon.models import fit
from hydromon.months import month_of
from hydromon.pipeline.forecasting.seasons import forecast_seasons, seasons_differ_by
from hydromon.pipeline.record.history import History
from hydromon.stats.series import LEVELS
from hydromon.store.assessments import Finding
from tests.support.samples import river

FLOWS = river("1980-01", "2011-12")


def seasons(values=FLOWS, variable="flow", threshold=None, model="periodic", **history):
    forecast = fit(values, model, variable=variable).forecast()
    known = History(
        **dict.fromkeys(("observed", "tempered", "completed"), values) | {"findings": {}} | history
    )
    return forecast_seasons(forecast.to_numpy(), known, variable, threshold)


def test_they_are_the_public_traces_taken_together():
    traces = fit(FLOWS, "periodic").traces()
    found = seasons(threshold=55)
    assert [season.months for season in found] == [3, 6, 12]
    for season in found:
        own = traces.iloc[: season.months]
        means = np.average(own, axis=0, weights=own.index.days_in_month)
        assert season.mean == pytest.approx(means.mean())
        np.testing.assert_allclose((means[:, None] < season.quantiles).mean(axis=0), LEVELS)
        assert season.chance_below == (own.min() < 55).mean()
    assert found[0].chance_below < found[1].chance_below < found[2].chance_below < 1


def test_rain_is_a_total():
    forecast = fit(FLOWS, "periodic", variable="rain").forecast()
    assert seasons(variable="rain")[1].mean == pytest.approx(forecast["mean"][:6].sum(), rel=0.01)


def test_the_odds_lean_as_the_river_does():
    usual = seasons(model="climatology")[0].class_chances
    np.testing.assert_allclose(usual, [0.1, 0.15, 0.5, 0.15, 0.1], atol=0.06)
    dry = seasons(FLOWS.where(FLOWS.index < "2011-07", FLOWS / 2))[0].class_chances
    assert sum(dry) == pytest.approx(1)
    assert sum(dry[:2]) > 0.6


def test_neither_fills_nor_doubts_enter_the_normal():
    flood = pd.Period("2011-02")
    gap, flooded = FLOWS.mask(FLOWS.index == flood), FLOWS.mask(FLOWS.index == flood, 9000)
    without = seasons(gap)[0].reference
    assert seasons(flooded)[0].reference != without
    assert seasons(gap, completed=flooded)[0].reference == without
    assert seasons(flooded, findings={month_of(flood): Finding("suspect")})[0].reference == without


def test_a_short_record_is_not_ranked_and_no_threshold_has_no_chance():
    for season in seasons(FLOWS["2003":]):
        assert (season.reference, season.class_chances, season.chance_below) == (None,) * 3


def test_any_figure_that_differs_is_noticed():
    found = seasons(threshold=55)
    assert seasons_differ_by(found, seasons(threshold=55)) == 0
    for change in ({"mean": 1.0}, {"chance_below": 0.5}, {"reference": None}):
        assert seasons_differ_by(found, [replace(found[0], **change), *found[1:]]) > 0.1
