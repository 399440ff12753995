from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.readings import RAW, REVIEWED, UNSTATED, Completeness, Reading
from tests.support.reading import Value, one_month

TWICE = "duplicate-month"


def april(figure=None, days=None, level=UNSTATED, variable="flow", accumulated=(), line=0):
    days = days and (*days, *[None] * (30 - len(days)))
    statuses = tuple("4" if day in accumulated else "1" for day in range(1, 31))
    return Reading("A", variable, date(2020, 4, 1), figure, days, days and statuses, level, line)


def rain(days, **more):
    return april(days=days, variable="rain", **more)


def one_by_one(*readings):
    return one_month([[reading] for reading in readings], Completeness())


def together(*readings):
    return one_month([readings], Completeness())


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        (april(), None),
        (april(0.0), Value(0)),
        (april(5.0, [None]), Value(5)),
        (april(5.0, [2.0] * 24), Value(2)),
        (april(5.0, [2.0] * 23), None),
        (rain([1.0] * 30), Value(30)),
        (rain([1.0] * 29), None),
        (rain([None, None, 9.0, *[1.0] * 27], accumulated=[3]), Value(36)),
        (rain([None, 1.0, 9.0, *[1.0] * 27], accumulated=[3]), None),
        (rain([*[1.0] * 29, None], accumulated=[30]), None),
        (april(4.0, [1.0, 10.0], variable="turbidity"), Value(4)),
    ],
)
def test_one_reading(reading, expected):
    assert one_by_one(reading) == expected
    assert one_by_one(reading, reading) == expected


def test_the_shares_are_settings():
    rules = Completeness(mean_share=0.5, sum_share=0.9)
    assert one_month([[april(days=[2.0] * 15)]], rules) == Value(2)
    assert one_month([[rain([1.0] * 27)]], rules) == Value(27)


@pytest.mark.parametrize(
    ("reviewed", "expected"),
    [
        (april(2.0, level=REVIEWED), Value(2)),
        (april(days=[2.0] * 10, level=REVIEWED), None),
        (april(level=REVIEWED), Value(1, "raw-only")),
    ],
)
@pytest.mark.parametrize("arrive", [one_by_one, together])
def test_reviewed_wins_whole_in_whichever_order(reviewed, expected, arrive):
    raw = april(days=[1.0] * 30, level=RAW)
    assert arrive(raw, reviewed) == arrive(reviewed, raw) == expected


@pytest.mark.parametrize("level", [UNSTATED, RAW, REVIEWED])
def test_a_month_twice_in_one_delivery_is_suspect_until_corrected(level):
    full, short = april(days=[1.0] * 30, level=level), april(days=[2.0] * 29, level=level, line=9)
    later = april(days=[3.0] * 30, level=level, line=5)
    assert together(full, short) == Value(1, TWICE)
    assert together(later, full) == Value(3, TWICE)
    assert together(full, full) == Value(1)
    assert one_month([[full, short], [later]], Completeness()) == Value(3)


@pytest.mark.parametrize(
    ("levels", "winner"),
    [
        ((RAW, RAW), 1),
        ((UNSTATED, UNSTATED), 1),
        ((REVIEWED, UNSTATED), 1),
        ((UNSTATED, RAW), 1),
        ((REVIEWED, UNSTATED, RAW), 1),
        ((UNSTATED, REVIEWED, RAW), 1),
        ((RAW, UNSTATED, RAW), 2),
    ],
)
def test_the_later_wins_but_raw_never_beats_reviewed(levels, winner):
    readings = [april(float(number), level=level) for number, level in enumerate(levels)]
    assert one_by_one(*readings) == Value(winner)


@pytest.mark.parametrize("level", [UNSTATED, RAW, REVIEWED])
def test_a_delivery_that_only_says_less_erases_nothing(level):
    whole = april(4.0, [4.0] * 30, level=level)
    for less in (april(level=level), april(days=[4.0] * 12, level=level), april(4.0, level=level)):
        assert one_by_one(whole, less) == one_by_one(less, whole) == Value(4)
    assert one_by_one(april(1.0), april(level=level)) == Value(1)


def test_an_older_download_undoes_no_correction():
    whole, older = (april(days=[4.0] * count, level=RAW) for count in (30, 12))
    assert one_by_one(whole, april(days=[4.0, 7.0]), older) == Value(4.1)


def test_a_total_that_ana_later_calls_accumulated_is_not_counted_twice():
    first = rain([3.0, 3.0, 3.0, *[0.0] * 27], level=RAW)
    later = rain([None, None, 9.0, *[0.0] * 27], accumulated=[3], level=RAW)
    assert one_by_one(first, later) == Value(9)


@pytest.mark.parametrize(
    ("days", "status", "expected"),
    [
        ([2.0] * 30, "2", Value(2)),
        ([2.0] * 30, "3", Value(2, "provider-doubt")),
        ([2.0] * 30, "suspect", Value(2, "provider-doubt")),
        ([2.0] * 29 + [2.5], "bad", Value(2, "provider-doubt")),
        ([2.0] * 29 + [None], "5", Value(2, "off-the-gauge")),
        ([2.0] * 29 + [None], "0", Value(2)),
    ],
)
def test_the_providers_code_on_the_last_day_counts(days, status, expected):
    reading = replace(april(days=days, level=RAW), statuses=("1",) * 29 + (status,))
    assert one_by_one(reading) == expected


def test_a_suspect_day_puts_its_month_in_doubt_if_it_moves_it():
    days = [50 + day / 10 for day in range(30)]
    assert one_by_one(april(days=days)).doubt is None
    assert one_by_one(april(days=[*days[:9], days[9] * 100, *days[10:]])).doubt == "suspect-day"
    assert one_by_one(april(days=[5.0] * 14 + [0.005] * 16)).doubt == "suspect-day"


def test_daily_rain_that_never_falls_is_taken_for_a_running_total():
    assert one_by_one(rain([2.0 * day for day in range(1, 31)])).doubt == "running-total"
    assert one_by_one(rain([0.0] * 27 + [1.0, 5.0, 20.0])) == Value(26)


def test_days_arriving_in_pieces_merge():
    first, second = rain([1.0] * 15), rain([None] * 15 + [2.0] * 15)
    assert one_by_one(first) is None
    assert one_by_one(first, second) == together(first, second) == Value(45)
    assert one_by_one(first, second, rain([11.0])) == Value(55)


def test_a_corrected_day_applies_to_anas_month_too():
    reviewed = rain([1.0, None, 9.0, *[1.0] * 27], accumulated=[3], level=REVIEWED)
    assert one_by_one(reviewed, rain([11.0])) == Value(47)


READINGS = st.builds(
    april,
    st.none() | st.floats(0, 100),
    st.none()
    | st.lists(st.none() | st.floats(0, 100), max_size=30).map(lambda d: d or None)
    | st.just([1.0] * 30),
    st.sampled_from([UNSTATED, RAW, REVIEWED]),
)
HISTORIES = st.lists(st.lists(READINGS, min_size=1, max_size=3), min_size=1, max_size=4)


@given(HISTORIES, st.lists(st.none() | st.floats(0, 100), min_size=1, max_size=30))
def test_a_later_piece_never_turns_a_month_into_a_gap(history, days):
    before = one_month(history, Completeness())
    assert before is None or one_month([*history, [april(days=days)]], Completeness())


@given(HISTORIES)
def test_the_last_delivery_again_changes_no_value(history):
    once, twice = (one_month(each, Completeness()) for each in (history, [*history, history[-1]]))
    assert (once and once.value) == (twice and twice.value)
