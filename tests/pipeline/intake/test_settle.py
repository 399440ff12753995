from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.pipeline.intake.settle import Settled, settle
from hydromon.readings import RAW, REVIEWED, UNSTATED, Completeness, Reading

TWICE = "duplicate-month"


def april(figure=None, days=None, level=UNSTATED, variable="flow", accumulated=(), line=0):
    days = days and (*days, *[None] * (30 - len(days)))
    statuses = tuple("4" if day in accumulated else "1" for day in range(1, 31))
    return Reading("A", variable, date(2020, 4, 1), figure, days, days and statuses, level, line)


def rain(days, **more):
    return april(days=days, variable="rain", **more)


def one_by_one(*readings):
    return settle([[reading] for reading in readings], Completeness())


def together(*readings):
    return settle([readings], Completeness())


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        (april(), None),
        (april(0.0), Settled(0)),
        (april(5.0, [None]), Settled(5)),
        (april(5.0, [2.0] * 24), Settled(2)),
        (april(5.0, [2.0] * 23), None),
        (rain([1.0] * 30), Settled(30)),
        (rain([1.0] * 29), None),
        (rain([None, None, 9.0, *[1.0] * 27], accumulated=[3]), Settled(36)),
        (rain([None, 1.0, 9.0, *[1.0] * 27], accumulated=[3]), None),
        (rain([*[1.0] * 29, None], accumulated=[30]), None),
        (april(4.0, [1.0, 10.0], variable="turbidity"), Settled(4)),
    ],
)
def test_one_reading(reading, expected):
    assert one_by_one(reading) == expected
    assert one_by_one(reading, reading) == expected


def test_the_shares_are_settings():
    rules = Completeness(mean_share=0.5, sum_share=0.9)
    assert settle([[april(days=[2.0] * 15)]], rules) == Settled(2)
    assert settle([[rain([1.0] * 27)]], rules) == Settled(27)


@pytest.mark.parametrize(
    ("reviewed", "expected"),
    [
        (april(2.0, level=REVIEWED), Settled(2)),
        (april(days=[2.0] * 10, level=REVIEWED), None),
        (april(level=REVIEWED), Settled(1, "raw-only")),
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
    assert together(full, short) == Settled(1, TWICE)
    assert together(later, full) == Settled(3, TWICE)
    assert together(full, full) == Settled(1)
    assert settle([[full, short], [later]], Completeness()) == Settled(3)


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
    assert one_by_one(*readings) == Settled(winner)


def test_ana_may_withdraw_its_own_value_but_not_an_operators():
    assert one_by_one(april(1.0, level=RAW), april(level=RAW)) is None
    assert one_by_one(april(1.0), april(level=RAW)) == Settled(1)


def test_days_arriving_in_pieces_merge():
    first, second = rain([1.0] * 15), rain([None] * 15 + [2.0] * 15)
    assert one_by_one(first) is None
    assert one_by_one(first, second) == together(first, second) == Settled(45)
    assert one_by_one(first, second, rain([11.0])) == Settled(55)


def test_a_corrected_day_applies_to_anas_month_too():
    reviewed = rain([1.0, None, 9.0, *[1.0] * 27], accumulated=[3], level=REVIEWED)
    assert one_by_one(reviewed, rain([11.0])) == Settled(47)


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
    before = settle(history, Completeness())
    assert before is None or settle([*history, [april(days=days)]], Completeness())


@given(HISTORIES)
def test_the_last_delivery_again_changes_no_value(history):
    once, twice = (settle(each, Completeness()) for each in (history, [*history, history[-1]]))
    assert (once and once.value) == (twice and twice.value)
