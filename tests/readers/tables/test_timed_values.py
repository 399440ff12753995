"""Values with a time of day are handed over as they come."""

from datetime import datetime, timedelta
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.readings import MIDNIGHT
from hydromon.timed import NO_OFFSET
from tests.support.reading import parse


def timed(parsed):
    assert parsed.problems == []
    return [
        (str(clock)[:16], value)
        for series in parsed.timed
        for clock, value in zip(series.timed.clock, series.timed.values.tolist(), strict=True)
    ]


@pytest.mark.parametrize(
    "stamp",
    [
        *("2020-03-25 19:15", "2020-03-25T19:15:00.000", "25/03/2020 19h15", "202003251915"),
        *("3/25/2020 7:15 PM", "25/03/2020 às 19:15", "25-Mar-2020 19:15", "2020-03-25 1915"),
        *("43915,80208", "43915.8021", "2020-03-25 19:14:59.999000"),
    ],
)
def test_stamps(stamp):
    parsed = parse(f"Data;Cota\n{stamp};5", station="A")
    assert (timed(parsed), parsed.readings) == ([("2020-03-25T19:15", 5)], [])


def test_duplicates_stay_gaps_go_and_24_00_is_the_next_day():
    rows = "2020-01-31 23:00,1\n2020-01-31 23:00,2\n2020-01-31 23:30,\n2020-01-31 24:00,3"
    parsed = parse(f"date,rain\n{rows}\n2020-02-02,4", station="A")
    assert timed(parsed) == [
        *(("2020-01-31T23:00", 1), ("2020-01-31T23:00", 2)),
        *(("2020-02-01T00:00", 3), ("2020-02-02T00:00", 4)),
    ]
    assert parsed.timed[0].timed.lines.tolist() == [2, 3, 5, 6]


@pytest.mark.parametrize("stamp", ["2020-01-31 25:00", "2020-01-31 07:60", "2020-02-30 07:00"])
def test_an_impossible_stamp_costs_its_row(stamp):
    parsed = parse(f"date,rain\n2020-01-31 07:00,1\n{stamp},2", station="A")
    assert ([each.line for each in parsed.problems], len(parsed.timed[0].timed)) == ([3], 1)


@pytest.mark.parametrize(
    ("content", "offset"),
    [
        ("Data;Chuva\n2020-01-31T07:00-03:00;1", -180),
        ("Data;Chuva\n2020-01-31 07:00:00+0530;1", 330),
        ("Data;Chuva\n2020-01-31T07:00Z;1", 0),
        ("Data;Hora;Chuva\n2020-01-31;0700 UTC;1", 0),
        ("Data;Hora;Chuva\n2020-01-31;7;1", NO_OFFSET),
    ],
)
def test_the_clock_is_kept_as_written_with_its_offset(content, offset):
    parsed = parse(content, station="A")
    assert timed(parsed) == [("2020-01-31T07:00", 1)]
    assert parsed.timed[0].timed.offsets.tolist() == [offset]


@pytest.mark.parametrize(
    "heading", ["Cota 7h;Cota 17h", "Cota das 07:00 (cm);Cota às 17h00", "07:00:00;17:00:00"]
)
def test_a_column_for_each_reading_of_the_day(heading):
    parsed = parse(f"Data;{heading}\n2021-04-01;10;20", station="A", variable="stage")
    assert timed(parsed) == [("2021-04-01T07:00", 10), ("2021-04-01T17:00", 20)]


@pytest.mark.parametrize("hour", ["Hora (UTC)", "Hora Medicao", "Hora da leitura"])
def test_the_hour_may_have_a_column(hour):
    heading = f"Data;{hour};Chuva horária (mm)"
    parsed = parse(f"{heading}\n2021-04-01;0000;1\n2021-04-01;07:15:00;2", station="A")
    assert timed(parsed) == [("2021-04-01T00:00", 1), ("2021-04-01T07:15", 2)]


@pytest.mark.parametrize(("heading", "counter"), [("Chuva_Acum(mm)", True), ("Chuva", False)])
def test_a_heading_may_suggest_a_counter(heading, counter):
    [series] = parse(f"Data;{heading}\n2021-04-01 07:00;1", station="A").timed
    assert series.timed.accumulated == counter


@pytest.mark.parametrize("clock", ["00:00", "24:00"])
def test_stamps_all_at_midnight_are_days(clock):
    parsed = parse(f"Data;A\n2021-04-02 {clock};1\n2021-04-03 {clock};2")
    assert (parsed.timed, parsed.readings[0].days[:3]) == ([], (None, 1, 2))


@pytest.mark.parametrize(("day", "figure"), [(1, 5), (9, None)])
def test_a_lone_midnight_is_both_a_day_and_an_instant(day, figure):
    parsed = parse(f"Data;A\n2021-04-0{day} 00:00;5")
    [reading] = parsed.readings
    assert timed(parsed) == [(f"2021-04-0{day}T00:00", 5)]
    assert reading.figure == figure
    assert (reading.days[day - 1], reading.statuses[day - 1]) == (5, MIDNIGHT)


def test_hours_stand_for_months_only_on_firsts_or_lasts():
    def table(day):
        return parse("Data;A\n" + "".join(f"2021-0{n}-{day} 07:00;{n}\n" for n in (1, 2, 3)))

    assert [reading.figure for reading in table("01").readings] == [1, 2, 3]
    assert (table("15").readings, len(timed(table("15")))) == ([], 3)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_days_that_run_on_settle_a_loggers_date_order(spelling):
    stamps = [datetime.fromisoformat("2021-01-04") + timedelta(hours=n) for n in range(72)]
    parsed = parse("Data;A\n" + "".join(f"{stamp:{spelling}};1\n" for stamp in stamps))
    assert timed(parsed) == [(f"{stamp:%Y-%m-%dT%H:%M}", 1) for stamp in stamps]


@given(st.sets(st.integers(1, 11)), st.sampled_from([1, 6, 12]))
def test_any_cutting_gives_the_same_values(cuts, step):
    start = datetime.fromisoformat("2021-01-31") + timedelta(hours=12)
    rows = [f"{start + timedelta(hours=n * step)},{n}" for n in range(12)]
    edges = [0, *sorted(cuts), 12]
    pieces = ["\n".join(["date,A", *rows[a:b]]) for a, b in pairwise(edges)]
    whole = timed(parse("\n".join(["date,A", *rows])))
    assert [each for piece in pieces for each in timed(parse(piece))] == whole
    assert len(whole) == 12


def test_an_hour_column_may_drop_its_leading_zeros_and_state_its_zone():
    parsed = parse("Data;Hora (UTC-3);Cota\n2021-04-01;15;1\n2021-04-01;100;2", station="A")
    assert timed(parsed) == [("2021-04-01T00:15", 1), ("2021-04-01T01:00", 2)]
    assert parsed.timed[0].timed.offsets.tolist() == [-180, -180]


def test_rain_with_no_hour_among_hours_is_a_problem():
    parsed = parse("Data;Hora;Chuva\n2021-04-01;7;1\n2021-04-01;;9", station="A")
    assert [str(problem) for problem in parsed.problems] == ["file, line 3: the hour is missing"]


@pytest.mark.parametrize("own", ["Chuva 1h", "Chuva (mm)", "Chuva 15 min"])
def test_a_moving_total_beside_the_rain_is_left_out(own):
    rows = "".join(f"A;2020-03-25 0{hour}:00;{hour + 10};1\n" for hour in range(5))
    parsed = parse(f"Posto;Data;Chuva 24h;{own}\n{rows}")
    assert [value for _, value in timed(parsed)] == [1] * 5
