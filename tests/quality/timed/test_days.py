from datetime import date
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.quality.timed import days_from
from hydromon.timed import Timed
from hydromon.variables import VARIABLES

APRIL, HOURS = date(2021, 4, 1), 30 * 24


def feed(values, minutes=60, start="2021-04-01", **more):
    clock = np.datetime64(start, "s") + np.arange(len(values)) * np.timedelta64(minutes, "m")
    return Timed.of(clock, values, **more)


def april(variable, *deliveries):
    return days_from(deliveries, VARIABLES[variable])[APRIL]


def amounts(variable, *deliveries):
    return [day.value for day in april(variable, *deliveries)]


def showers(count=HOURS, seed=0):
    random = np.random.default_rng(seed)
    wet = np.repeat(random.random(count // 4) < 0.15, 4)
    return wet * np.ceil(random.exponential(6, count)) / 5


def river(count=HOURS, seed=0):
    return np.round(200 + np.cumsum(np.random.default_rng(seed).normal(0, 1, count)), 1)


def by_day(values, how):
    return pytest.approx(how(np.reshape(values, (30, -1)), axis=1).tolist())


@given(
    st.sampled_from(["rain", "counter", "stage"]),
    st.lists(st.tuples(st.integers(0, 1499), st.integers(1, 400)), max_size=6),
    st.lists(st.integers(1, 1499), max_size=8),
    st.randoms(use_true_random=False),
)
def test_any_cutting_overlap_or_order_gives_the_same_days(kind, overlaps, cuts, random):
    values = {"rain": showers(1500), "counter": showers(1500).cumsum() % 90, "stage": river(1500)}
    values = values[kind]
    values[[100, 700]], values[900:940] = 9999, np.nan
    variable, whole = VARIABLES[kind.replace("counter", "rain")], feed(values, start="2021-03-20")
    edges = [0, *sorted(cuts), 1500]
    spans = [*pairwise(edges), *((start, start + length) for start, length in overlaps)]
    pieces = [whole[start:stop][:: random.choice([1, -1])] for start, stop in spans]
    random.shuffle(pieces)
    assert days_from(pieces, variable) == days_from([whole], variable)


def test_a_month_does_not_depend_on_later_readings():
    values = showers(2 * HOURS)
    values[HOURS:] = values[HOURS:].cumsum()
    assert april("rain", feed(values)) == april("rain", feed(values[:HOURS]))


def test_a_later_delivery_corrects_an_instant_unless_it_is_impossible():
    first = feed([1.0] * HOURS)
    assert amounts("rain", first, feed([3.0]))[0] == 26
    assert amounts("rain", first, feed([-5.0]))[0] == 24


def test_offsets_tell_a_repeated_hour_apart_and_the_clock_decides_the_day():
    summer = feed([0.5] * 24, offsets=-120)
    winter = feed([0.5] * (HOURS - 23), start="2021-04-01T23:00", offsets=-180)
    assert amounts("rain", summer, winter)[:2] == [12.5, 12]


def test_one_instant_counts_once_however_it_is_written():
    local, naive = feed([0.5] * HOURS, offsets=-180), feed([0.5] * HOURS)
    utc = feed([0.5] * 10, start="2021-04-05T05:00", offsets=0)
    assert amounts("rain", utc, local, naive) == [12] * 30


def test_an_hour_given_twice_in_one_file_is_suspect():
    twice = feed([0.5] * HOURS)[[*range(HOURS), 5]]
    twice.values[-1] = 4
    assert april("rain", twice)[0][2:] == ("suspect", "duplicate-month")


@pytest.mark.parametrize(
    ("absent", "expected"),
    [(1, (11.5, "good")), (6, (9, "suspect")), (13, (None, "good")), (24, (None, "good"))],
)
def test_absent_rows_count_against_a_days_rain(absent, expected):
    day = april("rain", feed([np.nan] * absent + [0.5] * (HOURS - absent)))[0]
    assert (day.value, day.quality) == expected


def test_a_few_hours_missing_every_day_add_up_to_a_doubt():
    days = april("rain", feed(([0.5] * 22 + [np.nan] * 2) * 30))
    assert {day.test for day in days} == {"missing-readings"}


def test_rows_absent_at_random_are_not_taken_for_a_slower_logger():
    values = np.where(np.random.default_rng(1).random(HOURS) < 0.3, np.nan, 0.5)
    assert not [
        day for day in april("rain", feed(values)) if day.usable and not day.test and day.value < 11
    ]


def test_a_logger_that_reads_faster_in_rain_is_complete():
    dry, wet = feed([0.0] * HOURS), feed([0.2] * 36, 10, "2021-04-03T10:10")
    days = april("rain", dry, wet)
    assert ({day.quality for day in days}, sum(day.value for day in days)) == ({"good"}, 7.2)


def test_a_logger_that_reads_faster_in_a_flood_does_not_weigh_it_more():
    hourly, flood = feed([100.0] * HOURS), feed([160.0] * 72, 5, "2021-04-03T06:05")
    assert amounts("stage", hourly, flood)[2] == pytest.approx(115)


def test_an_hourly_logger_that_falls_to_a_reading_a_day_has_no_totals():
    hours = [0.5] * 120 + ([0.5] + [np.nan] * 23) * 25
    assert amounts("rain", feed(hours)) == [12] * 5 + [None] * 25


def test_a_logger_may_change_its_pace():
    quarters, hours = feed([0.25] * 96 * 20, 15), feed([1.0] * 240, 60, "2021-04-21")
    assert {day[:3] for day in april("rain", quarters, hours)} == {(24, "telemetry", "good")}


def test_a_gauge_read_once_a_day_is_complete_at_any_hour_but_not_read_twice():
    daily = feed([3.0] * 30, 1440, "2021-04-01T09:00")
    daily.clock[10] -= np.timedelta64(4, "h")
    assert {day[:3] for day in april("rain", daily)} == {(3, "telemetry", "good")}
    assert april("rain", daily, feed([4.0], start="2021-04-03T07:00"))[2].quality == "suspect"


def test_two_readings_a_day_are_averaged():
    morning, evening = (feed([v] * 30, 1440, f"2021-04-01T{h}") for v, h in ((10, "07"), (20, 17)))
    assert amounts("stage", morning, evening) == [15] * 30


@pytest.mark.parametrize("hinted", [True, False])
@pytest.mark.parametrize("kind", ["running", "daily", "rolling over"])
def test_a_counter_gives_the_rain_between_readings(kind, hinted):
    rain = showers()
    rain[0] = 0
    counts = {
        "running": 500 + rain.cumsum(),
        "daily": rain.reshape(30, 24).cumsum(axis=1).ravel(),
        "rolling over": np.concatenate([rain[:400].cumsum(), rain[400:].cumsum()]),
    }
    assert amounts("rain", feed(counts[kind].round(1), accumulated=hinted)) == by_day(rain, np.sum)


def test_a_daily_counter_is_reset_even_on_a_day_that_begins_wetter_than_the_last_ended():
    rain = showers()
    rain[48:72], rain[72] = [0.2] + [0] * 23, 30
    counts = rain.reshape(30, 24).cumsum(axis=1).ravel().round(1)
    assert amounts("rain", feed(counts)) == by_day(rain, np.sum)


def test_what_a_counter_holds_when_first_read_is_no_rain():
    counts = np.repeat([8.0, 20, 21, 22, 23], HOURS // 5)
    assert sum(amounts("rain", feed(counts))) == 15


def test_a_light_rate_that_holds_for_a_day_is_doubted_rather_than_guessed_at():
    days = april("rain", feed([0] * 48 + [1.4] * 24 + [0] * (HOURS - 72)))
    assert days[2] == (33.6, "telemetry", "suspect", "running-total")


def test_a_counter_loses_nothing_to_a_short_outage_or_a_glitch():
    counts = 100 + np.repeat([0, 7.0, 7, 12], HOURS // 4)
    counts[175:185], counts[250:330], counts[400:403] = np.nan, np.nan, 0
    days = april("rain", feed(counts, accumulated=True))
    assert (sum(day.value for day in days), {day.quality for day in days}) == (12, {"good"})


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("hinted", [True, False])
def test_real_rain_is_no_counter_whatever_its_heading(seed, hinted):
    rain = showers(seed=seed)
    days = april("rain", feed(rain, accumulated=hinted))
    assert [day.value for day in days] == by_day(rain, np.sum)
    assert {day.quality for day in days} == {"good"}


def test_the_last_24_hours_rain_given_every_hour_is_doubted():
    moving = np.convolve(showers(), np.ones(24))[:HOURS].round(1)
    assert {day.test for day in april("rain", feed(moving)) if day.value} == {"running-total"}


@pytest.mark.parametrize(
    ("variable", "false"),
    [("flow", 9999), ("flow", -99), ("flow", 0), ("flow", 5300), ("stage", 32767), ("stage", 0)],
)
def test_false_readings_stay_out_of_their_day(variable, false):
    values, true = river(), river()
    values[50:54], true[50:54] = false, np.nan
    days = april(variable, feed(values))
    assert days[2].value == pytest.approx(np.nanmean(true[48:72]))
    assert [day.test for day in days if day.test] == ["readings-left-out"]


def test_a_day_of_nothing_but_false_readings_stays_visible():
    values = river()
    values[48:72] = 0
    assert april("stage", feed(values))[2] == (0, "telemetry", "bad", "drop-out")


@pytest.mark.parametrize(
    ("variable", "hours"),
    [
        ("flow", [2] * 100 + [90, 60, 35, 20, 11, 6, 3] + [2] * 613),
        ("flow", [0] * 100 + [40, 20, 8, 3, 1, 0.2, 0.1] + [0] * 613),
        ("flow", ([0] * 18 + [300] * 4 + [0] * 2) * 30),
        ("flow", ([20] * 18 + [300] * 3 + [20] * 3) * 30),
        ("stage", np.linspace(9900, 10_619, HOURS)),
        ("stage", np.linspace(-20, 20, HOURS).round()),
    ],
    ids=["flash flood", "dry stream", "turbines", "peaking", "through 9999", "through zero"],
)
def test_what_rivers_really_do_is_kept(variable, hours):
    days = april(variable, feed(hours))
    assert [day.value for day in days] == by_day(hours, np.mean)
    assert {day.test for day in days} == {""}


def test_the_providers_grades_count():
    grades = np.zeros(HOURS)
    grades[:5], grades[24], grades[48] = 1, 1, 2
    values = [100.0] * 48 + [130.0] + [100.0] * (HOURS - 49)
    days = april("stage", feed(values, grades=grades))
    assert [(day.value, day.quality) for day in days[:3]] == [
        (100, "suspect"),
        (100, "good"),
        (100, "good"),
    ]


def doubts(variable, values):
    return {at: day.test for at, day in enumerate(april(variable, feed(values))) if day.test}


def test_a_lasting_leap_that_ends_as_suddenly_is_suspect():
    values = river()
    values[100:170] *= 50
    assert doubts("flow", values) == dict.fromkeys(range(4, 8), "spike")
    assert amounts("flow", feed(values)) == by_day(values, np.mean)


def test_a_flash_flood_that_recedes_is_good():
    values = river()
    values[100:] += 10_000 * 0.9 ** np.arange(HOURS - 100)
    assert doubts("flow", values) == {}


def test_a_restless_logger_that_holds_for_days_is_stuck():
    values = river()
    values[240:] = values[240]
    assert doubts("stage", values) == dict.fromkeys(range(10, 30), "flat-run")
    assert doubts("stage", np.round(values / 10)) == {}


def test_an_hour_of_rain_near_the_worlds_record_is_suspect():
    values = showers()
    values[[100, 300]] = 110, 204.6
    assert doubts("rain", values) == {12: "extreme-rain"}
