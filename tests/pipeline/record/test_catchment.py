import numpy as np

from hydromon.pipeline.record.catchment import areal_rain, gauge_levels, held_to_months

NAN = np.nan


def test_neither_a_gap_nor_a_short_wet_record_biases_the_catchments_rain():
    weather = np.random.default_rng(0).gamma(2, 50, 120) * np.repeat([1, 2], [96, 24])
    whole = np.outer(weather, [0.5, 1, 3])
    gappy = whole.copy()
    gappy[:96, 2] = gappy[40:60, 0] = gappy[100:110, 1] = gappy[5] = NAN
    expected = np.where(np.arange(120) == 5, NAN, whole.mean(axis=1))
    np.testing.assert_allclose(areal_rain(gappy, gauge_levels(gappy)), expected, rtol=1e-6)


def test_a_gauge_that_never_saw_rain_says_nothing():
    months = np.array([[0, 10], [0, 30], [0, NAN]])
    np.testing.assert_allclose(areal_rain(months, gauge_levels(months)), [10, 30, NAN])


def test_days_add_up_to_their_months():
    days = np.array([1, 3, NAN, NAN, 4, NAN, 0, 0, 2, NAN, 7, 8, 5])
    held = held_to_months(days, np.array([8, 6, 10, 2, NAN, NAN]), np.full(6, 2))
    np.testing.assert_allclose(held, [2, 6, 3, 3, 4, 6, 1, 1, 2, NAN, 7, 8, 5])
