from datetime import UTC, date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.errors import InputError
from hydromon.readers import ReadOptions
from hydromon.readers.cells.dates import Dates
from hydromon.readers.input_file import InputFile


def column(*cells, order=None):
    dates = Dates(InputFile("file", ReadOptions(date_order=order)), enumerate(cells, 1))
    return [f"{dates[cell].month:%Y-%m}-{dates[cell].day:02}" for cell in cells]


@pytest.mark.parametrize(
    "cell",
    [
        *("2020-03", "2020/3", "03/2020", "202003", "2020M03", "mar/2020", "mar./20", "Mar-20"),
        *("MARÇO DE 2020", "March 2020", "2020-Mar", 202003.0),
    ],
)
def test_months(cell):
    assert column(cell) == ["2020-03-00"]


@pytest.mark.parametrize(
    "cell",
    [
        *("2020-03-25", "25/03/2020", "3/25/2020", "25.03.2020", "25/03/20", "20200325"),
        *("25 de março de 2020", "Wed, March 25th, 2020", "25-Mar-20", "43915", 43915.5),
        *("2020-03-25T23:00:00-03:00", "2020-03-25 00:00:00.0", "3/25/2020 7:00 PM"),
    ],
)
def test_days(cell):
    assert column(cell) == ["2020-03-25"]


@pytest.mark.parametrize("cell", ["2020", 2020.1, "15-Jan", "20-01-15", "00/03/2020", "²", "1/2"])
def test_what_is_no_whole_date_is_not_guessed_at(cell):
    with pytest.raises(InputError, match="not a date"):
        column(cell)


@given(st.lists(st.dates(date(1700, 1, 1), date(2200, 12, 31)), min_size=1), st.booleans())
def test_a_column_with_a_late_day_settles_its_own_order(days, month_first):
    days += [date(2000, 5, 20)]
    cells = [day.strftime("%m/%d/%Y" if month_first else "%d/%m/%Y") for day in days]
    assert column(*cells) == [day.isoformat() for day in days]


def test_firsts_of_the_month_are_recognised_either_way_round():
    assert column("01/02/2020", "01/03/2020") == ["2020-02-01", "2020-03-01"]
    assert column("11/01/2019", "12/01/2019", "01/01/2020")[0] == "2019-11-01"


@pytest.mark.parametrize(
    "cells", [("02/03/2020",), ("02/01/2020", "03/01/2020"), ("13/02/2020", "02/13/2020")]
)
def test_an_order_that_cannot_be_told_names_the_option(cells):
    with pytest.raises(InputError, match=r"line \d: .*--date-order"):
        column(*cells)


def test_the_option_settles_it_and_is_held_to():
    assert column("02/03/2020", order="dmy") == ["2020-03-02"]
    assert column("02/03/2020", order="mdy") == ["2020-02-03"]
    with pytest.raises(InputError, match="not a date"):
        column("25/03/2020", order="mdy")


def test_months_that_a_spreadsheet_turned_into_days_of_january_are_refused():
    with pytest.raises(InputError, match="swaps day and month"):
        column(*(f"{year}-01-{day:02}" for year in (2019, 2020) for day in range(1, 13)))


def test_two_digit_years_are_past_years_unless_the_record_runs_through_the_present():
    now = datetime.now(UTC).year
    this, following = f"jan/{now % 100:02}", f"jan/{(now + 1) % 100:02}"
    assert column(this) + column(following) == [f"{now}-01-00", f"{now - 99}-01-00"]
    with pytest.raises(InputError, match="four digits"):
        column(this, following)
