import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.errors import InputError
from hydromon.readers import ReadOptions
from hydromon.readers.cells.numbers import Numbers
from hydromon.readers.input_file import InputFile
from tests.support.reading import by_month


def column(*cells, decimal=None):
    rows = [(line, [cell]) for line, cell in enumerate(cells, 1)]
    numbers = Numbers(InputFile("file", ReadOptions(decimal=decimal)), rows)
    return [numbers[cell] for cell in cells]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("1.234,5", "1.234", "1,234"), [1234.5, 1234, 1.234]),
        (("1,234.5", "1.234", "1,234"), [1234.5, 1.234, 1234]),
        (("0.123", "1.234"), [0.123, 1.234]),
        (("1.234.567", "1.234"), [1234567, 1234]),
        (("1 234", "1'234.5", "−3", "+.5", "1.5E+3"), [1234, 1234.5, -3, 0.5, 1500]),
        (("12,5", "13.5"), [12.5, 13.5]),
    ],
)
def test_other_numbers_settle_a_doubtful_one(cells, expected):
    assert column(*cells) == expected


@pytest.mark.parametrize("cells", [("7", "1.234"), (7.5, "1,234"), ("1,5", "1.234", "2.5")])
def test_where_nothing_does_the_option_is_named(cells):
    with pytest.raises(InputError, match=r"line 2: .*--decimal"):
        column(*cells)


def test_the_option_settles_it_and_is_held_to():
    assert column("1.234", decimal="comma") == [1234]
    assert column("1.234", decimal="point") == [1.234]
    with pytest.raises(InputError, match="under --decimal comma"):
        column("12.5", decimal="comma")


def test_a_point_is_decimal_where_commas_part_the_cells():
    assert by_month("date,A\n2020-01,1.234") == {"2020-01": 1.234}
    with pytest.raises(InputError, match="--decimal"):
        by_month("date;A\n2020-01;1.234")


@pytest.mark.parametrize("cell", ["1_000", "1,2,3", "12 5", "<5", "5%", "∞", "0x10", math.nan])
def test_what_only_resembles_a_number_is_refused(cell):
    with pytest.raises(InputError):
        column(cell)


@given(st.floats(-900, 1e14), st.sampled_from(".,"))
def test_a_printed_float_reads_back_exactly(value, mark):
    assert column(repr(value).replace(".", mark), f"0{mark}5")[0] == value


@given(st.text("0123456789.,+-e naifINF", max_size=9))
def test_no_cell_gives_infinity_or_nan(cell):
    try:
        [value] = column(cell)
    except InputError:
        return
    assert value is None or math.isfinite(value)
