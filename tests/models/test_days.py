import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import hydromon
from hydromon.models import load
from tests.models.daily_rivers import catchment, loss, means

FLOW, RAIN, OCEAN, NOISE = catchment()
TRAINING = FLOW[:"2004"]
ORIGINS = pd.period_range("2005-01", "2008-12", freq="M")
PREDICTORS = {"rain": RAIN, "ocean": OCEAN, "noise": NOISE}


@pytest.fixture(scope="module")
def fitted():
    return hydromon.fit(TRAINING, "periodic", predictors=PREDICTORS)


def scored(fitted, history=lambda days: days, seen=0, **predictors):
    def forecast_from(last):
        days = FLOW[: last + pd.Timedelta(days=seen)]
        return fitted.forecast(1, history=history(days), predictors=predictors)

    return loss(forecast_from, FLOW, ORIGINS)


@pytest.fixture(scope="module")
def monthly(fitted):
    return scored(fitted, means)


def with_last(days, count, factor):
    return pd.concat([days[:-count], days[-count:] * factor])


def test_the_last_days_sharpen_it_and_days_seen_far_more(fitted, monthly):
    daily = scored(fitted)
    assert daily < 0.85 * monthly
    assert scored(fitted, seen=9) < 0.8 * daily
    assert scored(fitted, seen=26) < 0.1 * daily


def test_a_few_days_after_decades_of_months_lean_on_other_rivers(fitted, monthly):
    def mixed(days):
        first = (days.index[-1] - pd.DateOffset(months=3)).to_period("M")
        return pd.concat([means(days)[: first - 1].to_timestamp(), days[first.start_time :]])

    assert scored(fitted, mixed) < 0.9 * monthly


@pytest.mark.parametrize(
    ("count", "factor"), [(1, 10), (1, 0.1), (1, 0), (3, 10), (2, -999), (4, np.nan)]
)
def test_false_or_missing_last_days_do_no_worse_than_months(fitted, monthly, count, factor):
    assert scored(fitted, lambda days: with_last(days, count, factor)) < 1.03 * monthly


def test_days_that_stopped_leave_the_monthly_forecast(fitted):
    months = means(FLOW[:"2006"])
    history = pd.concat([FLOW[:"2005"], months["2006":].to_timestamp()])
    assert_frame_equal(fitted.forecast(history=history), fitted.forecast(history=months))


@pytest.mark.parametrize("model", ["sarima", "climatology"])
def test_other_models_take_the_months_that_the_days_finish(model):
    options = {"order": (1, 0, 0), "seasonal_order": (0, 1, 1)} if model == "sarima" else {}
    by_days = hydromon.fit(FLOW[:"2005-01-29"], model, **options).forecast()
    assert_frame_equal(
        by_days, hydromon.fit(means(TRAINING), model, **options).forecast(), rtol=1e-4
    )


@pytest.mark.parametrize("last", ["2006-02-01", "2006-02-27", "2006-01-31"])
def test_the_first_row_is_the_first_month_left_unfinished(fitted, last):
    for history in (FLOW[:last], FLOW[:last].to_period("D")):
        assert str(fitted.forecast(history=history).index[0]) == "2006-02"


def test_days_after_a_gap_of_months_still_tell_where_the_river_is(fitted):
    days = FLOW[:"2006-03-15"].mask(
        lambda each: (each.index >= "2006-01") & (each.index < "2006-03")
    )
    low, high = (fitted.forecast(history=with_last(days, 15, n))["q50"].iloc[0] for n in (1, 1.5))
    assert high > 1.3 * low


def test_the_trial_chooses_and_the_summary_says_so(fitted):
    summary = fitted.summary
    assert summary["offered"] == ["days", "noise", "ocean", "rain"]
    assert summary["used"] == ["days", "ocean", "rain"]
    assert summary["gains"]["noise"] < summary["gains"]["ocean"]
    assert hydromon.fit(TRAINING, "climatology", predictors=PREDICTORS).summary["used"] == []


def test_predictors_help_and_late_ones_cost_only_their_share(fitted, monthly):
    daily = scored(fitted)
    assert scored(fitted, **PREDICTORS) < daily
    assert scored(fitted, means, rain=RAIN) < 0.9 * monthly
    assert scored(fitted, means, rain=RAIN.resample("MS").sum()) < monthly
    late = {"rain": RAIN[:"2004"], "ocean": OCEAN[:"2003"], "noise": NOISE * np.nan}
    history = FLOW[:"2006-05-09"]
    assert_frame_equal(
        fitted.forecast(history=history, predictors=late), fitted.forecast(history=history)
    )


def test_nothing_after_the_cut_off_is_read(fitted):
    history = FLOW[:"2006-05-09"]
    cut = {"rain": RAIN[:"2006-05-09"], "ocean": OCEAN[:"2006-04"], "noise": NOISE[:"2006-04"]}
    assert_frame_equal(*(fitted.forecast(history=history, predictors=e) for e in (cut, PREDICTORS)))
    earlier = {"rain": RAIN[:"2004"], "ocean": OCEAN[:"2004"], "noise": NOISE[:"2004"]}
    assert hydromon.fit(TRAINING, "periodic", predictors=earlier).summary == fitted.summary


def test_the_blend_uses_them_too_and_a_stored_fit_forecasts_alike():
    fitted = hydromon.fit(FLOW["1995":"2004"], predictors=PREDICTORS)
    known = {"history": FLOW["1995":"2005-03-20"], "predictors": PREDICTORS}
    table = fitted.forecast(**known)
    assert_frame_equal(load(fitted.to_json()).forecast(**known), table, check_exact=True)
    plain = fitted.forecast(history=means(FLOW["1995":"2005-02"]))
    assert (table["q95"] - table["q5"]).iloc[0] < 0.5 * (plain["q95"] - plain["q5"]).iloc[0]


@pytest.mark.parametrize("variable", ["stage", "rain", "turbidity"])
def test_other_variables_take_days(variable):
    days = {"stage": FLOW * 30 - 200, "rain": RAIN, "turbidity": FLOW}[variable][:"2004-07-20"]
    first = hydromon.fit(days, "periodic", variable=variable).forecast().iloc[0]
    assert first["q5"] < first["q95"]
    if variable == "rain":
        assert first["q2.5"] >= round(days["2004-07"].sum(), 3) - 0.001
    if variable == "stage":
        assert first["q50"] == pytest.approx(days["2004-07"].mean(), abs=20)


@pytest.mark.parametrize("predictors", [[RAIN], {"rain": [1, 2]}, {"ocean": RAIN}, {"days": OCEAN}])
def test_predictors_of_another_kind_are_refused(predictors):
    with pytest.raises(ValueError, match=r"Series|one a month"):
        hydromon.fit(TRAINING, "periodic", predictors=predictors)
