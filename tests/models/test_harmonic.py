import numpy as np
import pandas as pd
import pytest

import hydromon

MEDIANS_1971 = [839, 1030, 883, 633, 636, 765, 736, 645, 795, 1084, 941, 641]


@pytest.fixture(scope="module")
def salto_osorio(test_data):
    table = pd.read_csv(test_data / "salto_osorio.csv")
    return pd.Series(table["value"].to_numpy(float), pd.PeriodIndex(table["month"], freq="M"))[:360]


@pytest.mark.parametrize(
    "options",
    [
        {"mean_harmonics": [1, 2, 3], "variance_harmonics": [1, 2, 4, 5], "order": (1, 0, 0)},
        {"order": (1, 0)},
        {},
    ],
    ids=["all given", "harmonics chosen", "all chosen"],
)
def test_reproduces_the_published_forecast_for_salto_osorio(salto_osorio, options):
    fitted = hydromon.fit(salto_osorio, "harmonic", transform="log", **options)
    summary, forecast = fitted.summary, fitted.forecast()
    assert summary["mean"]["harmonics"] == [1, 2, 3]
    assert summary["variance"]["harmonics"] == [1, 2, 4, 5]
    assert summary["variance"]["sin"] == pytest.approx([-0.139, 0.061, -0.086, 0.022], abs=1e-3)
    assert summary["coefficients"] == pytest.approx({"ar1": 0.592}, abs=2e-3)
    assert forecast["q50"].tolist() == pytest.approx(MEDIANS_1971, rel=0.003)
    january = forecast.iloc[0][["q2.5", "q25", "q75", "q97.5"]]
    assert january.tolist() == pytest.approx([414, 658, 1069, 1698], rel=0.01)


def test_coefficients_belong_to_calendar_months_wherever_the_record_starts(salto_osorio):
    options = {"transform": "log", "mean_harmonics": [1, 3]}
    whole = hydromon.fit(salto_osorio, "harmonic", **options).summary["mean"]
    from_june = hydromon.fit(salto_osorio[5:], "harmonic", **options).summary["mean"]
    assert from_june["cos"] == pytest.approx(whole["cos"], abs=0.03)


def test_no_harmonics_give_one_distribution_for_every_distant_month(salto_osorio):
    fitted = hydromon.fit(salto_osorio, "harmonic", mean_harmonics=[], variance_harmonics=[])
    distant = fitted.forecast(72)[-12:]
    assert np.ptp(distant["q90"]) < 1e-3


def test_a_calendar_month_never_observed_is_still_forecast(salto_osorio):
    forecast = hydromon.fit(salto_osorio.mask(salto_osorio.index.month == 3), "harmonic").forecast()
    assert forecast["q10"].iloc[2] < MEDIANS_1971[2] < forecast["q90"].iloc[2]
