import numpy as np
import pytest

SLIP, SPIKE = ("suspect", "decimal-slip"), ("suspect", "spike")
UNIT, STUCK = ("suspect", "unit-change"), ("suspect", "flat-run")
CODE = ("bad", "sentinel")
VARIABLES = ("flow", "stage", "rain")


def each(start, stop, flag):
    return dict.fromkeys(range(start, stop), flag)


@pytest.mark.parametrize("variable", VARIABLES)
@pytest.mark.parametrize("seed", range(3))
def test_a_sound_record_is_good(made, flags, variable, seed):
    assert flags(made(variable, 3650, seed), variable) == {}


@pytest.mark.parametrize("variable", [*VARIABLES, "turbidity"])
@pytest.mark.parametrize("value", [0, 2, 12, 99, np.nan])
@pytest.mark.parametrize("days", [0, 1, 30, 800])
def test_a_record_that_has_only_been_constant_is_good(flags, variable, value, days):
    assert flags([value] * days, variable) == {}


@pytest.mark.parametrize(
    ("variable", "value"),
    [("flow", -0.5), ("flow", 5e5), ("flow", np.inf), ("rain", 2000), ("stage", -np.inf)],
)
def test_an_impossible_value_is_bad_even_alone(flags, variable, value):
    assert flags([value], variable) == {0: ("bad", "bounds")}


@pytest.mark.parametrize("variable", VARIABLES)
@pytest.mark.parametrize("code", [9999, 999.9, 888, 32767, 65535, -99, -999])
@pytest.mark.parametrize("days", [1, 4, 31])
def test_codes_are_bad(made, flags, variable, code, days):
    values = made(variable)
    values[365 : 365 + days] = code
    assert flags(values, variable) == each(365, 365 + days, CODE)


def test_a_month_of_codes_needs_no_history(flags):
    assert flags([9999] * 31) == each(0, 31, CODE)


def test_a_river_may_pass_through_a_code(flags):
    assert flags([940, 970, 999, 999, 1020, 1050]) == {}
    assert flags([-90, -95, -99, -99, -104], "stage") == {}
    assert flags([0, 12, 99.9, 3, 0], "rain") == {}


def test_a_code_within_the_range_of_floods_shows_by_its_leap(made, flags):
    values = made()
    values[300:340] += np.interp(range(40), [0, 20, 39], [0, 40, 0]) ** 2
    values[400:403] = 999
    assert flags(values) == each(400, 403, CODE)


@pytest.mark.parametrize("variable", ["flow", "stage"])
@pytest.mark.parametrize("factor", [10, 0.1, 100])
@pytest.mark.parametrize("day", [365, 380])
def test_a_slip_is_suspect_and_its_neighbours_say_what_was_meant(
    made, flags, screened, variable, factor, day
):
    values = made(variable)
    values[day] *= factor
    assert flags(values, variable) == {day: SLIP}
    expected = screened(values, variable).expected
    assert expected[day] == (values[day - 1] + values[day + 1]) / 2
    assert np.isnan(np.delete(expected, day)).all()


def test_a_months_last_day_is_judged_more_cautiously(flags):
    def with_day(day, value):
        return flags([value if at == day else 2 for at in range(59)])

    assert with_day(29, 11) == {29: SPIKE}
    assert with_day(30, 11) == {}
    assert with_day(30, 20) == {30: SLIP}
    assert with_day(29, 20) == {29: SLIP}


def test_a_reservoirs_spike_is_measured_in_centimetres(made, flags):
    values = made("stage") + 45_000
    values[380] += 300
    assert flags(values, "stage") == {380: SPIKE}


def test_a_few_days_show_only_gross_leaps(flags):
    assert flags([2, 20, 2]) == {}
    assert flags([2, 2000, 2]) == {1: SLIP}


@pytest.mark.parametrize("peak", [300, 3000, 30_000])
def test_a_flood_that_recedes_is_good(made, flags, peak):
    values = made()
    values[380:420] += peak * 0.6 ** np.arange(40)
    assert flags(values) == {}


@pytest.mark.parametrize("variable", ["flow", "stage"])
def test_a_brief_drop_out_is_bad_and_a_long_one_suspect(made, flags, variable):
    values = made(variable)
    values[380:382] = values[500:520] = 0
    brief, long = each(380, 382, ("bad", "drop-out")), each(500, 520, ("suspect", "drop-out"))
    assert flags(values, variable) == brief | long


def test_a_zero_on_the_last_day_is_only_suspect(flags):
    assert flags([2] * 30 + [0, 2]) == {30: ("suspect", "drop-out")}


def test_a_river_may_dry_for_months_and_return_in_a_day(flags):
    year = np.concatenate([(40 * 0.93 ** np.arange(150)).round(2), np.zeros(215)])
    assert flags(np.tile(year, 3)) == {}
    assert flags([0] * 20 + [80, 1, 0.5, 0.2, 0]) == {}


def test_a_wet_season_after_a_trickle_is_no_change_of_unit(flags):
    assert flags([0] * 20 + [0.2] * 15 + [20] * 25) == {}
    assert flags([0.2] * 35 + [20] * 25) == each(35, 60, UNIT)


def test_a_stage_may_pass_through_zero(made, flags):
    values = made("stage") - 280
    assert (values == 0).any()
    assert flags(values, "stage") == {}


@pytest.mark.parametrize("variable", ["flow", "stage"])
def test_a_stuck_sensor_is_suspect_across_months_and_gaps(made, flags, variable):
    values = made(variable)
    values[370:430] = values[370]
    values[400] = np.nan
    assert flags(values, variable) == each(370, 400, STUCK) | each(401, 430, STUCK)


def test_a_coarsely_rounded_recession_is_not_stuck(flags):
    assert flags((5 * 0.98 ** np.arange(220)).round(1)) == {}


def test_a_dams_steady_releases_are_not_stuck(flags):
    assert flags(np.repeat(np.tile([8, 10, 12, 9, 14], 4), 40)) == {}


def test_repeated_rain_is_suspect_but_not_drizzle_or_drought(made, flags):
    values = made("rain")
    values[380:386], values[400:410], values[420:520] = 12.5, 0.2, 0
    assert flags(values, "rain") == each(380, 386, STUCK)


def test_extreme_rain_is_judged_by_the_stations_storms(made, flags):
    values = made("rain")
    values[380], values[400] = 420, 180
    assert flags(values, "rain") == {380: ("suspect", "extreme-rain")}
    assert flags(np.where(values > 100, values, values * 4), "rain") == {}
    assert flags([0, 420, 0], "rain") == {}
    assert flags([0, 700, 0], "rain") == {1: ("suspect", "extreme-rain")}


def test_a_change_of_unit_shows_in_a_single_month(flags, screened):
    values = [5] * 14 + [0.005] * 16
    assert flags(values) == each(14, 30, UNIT)
    assert screened(values).expected[14:] == pytest.approx(5)


@pytest.mark.parametrize("factor", [1000, 100, 35.3147, 10, 0.1, 1 / 35.3147, 0.01, 0.001])
@pytest.mark.parametrize("day", [365, 380])
def test_a_change_of_unit_is_suspect_for_months(made, flags, screened, factor, day):
    true = made(days=600)
    values = np.concatenate([true[:day], true[day:] * factor])
    assert flags(values) == each(day, 600, UNIT)
    assert screened(values).expected[day:] == pytest.approx(true[day:])


def test_stage_in_metres_is_a_change_of_unit(made, flags):
    values = made("stage", 500) + 45_000
    values[365:] /= 100
    assert flags(values, "stage") == each(365, 500, UNIT)


def test_a_change_of_unit_shows_after_a_missing_month(made, flags):
    values = made(days=450)
    values[365:396] = np.nan
    values[396:] *= 1000
    assert flags(values) == each(396, 450, UNIT)


@pytest.mark.parametrize("days", [2, 31, 59])
def test_the_return_to_the_right_unit_is_never_flagged(made, flags, days):
    values = made(days=1200)
    values[365 : 365 + days] *= 1000
    assert flags(values) == each(365, 365 + days, UNIT)


def test_a_new_unit_becomes_the_stations_own_as_the_old_is_forgotten(made, flags):
    values = made(days=1200)
    values[365:] *= 1000
    assert flags(values) == each(365, 365 + 273, UNIT)
