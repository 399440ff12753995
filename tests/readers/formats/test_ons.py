"""NEWAVE's flows, and ONS's open data."""

import numpy as np
import pytest

from hydromon.errors import InputError
from hydromon.station import Station
from tests.support.reading import parse, told, values, workbook

OPEN_DATA = (
    "nom_bacia;id_reservatorio;nom_reservatorio;din_instante;val_vazaoafluente;val_vazaonatural"
)


def line(post, year, flows):
    return f"{post:3} {year}" + "".join(f"{flow:6}" for flow in flows) + "\r\n"


def figures(parsed):
    assert parsed.problems == []
    return {(each.station, f"{each.month:%Y-%m}"): each.figure for each in parsed.readings}


def binary(posts, months):
    """Every third post is used, and flows as much as its number; the last month is to come."""
    records = np.zeros((months, posts), "<i4")
    records[:-1, ::3] = np.arange(1, posts + 1, 3)
    return records.tobytes()


def test_zeros_are_gaps_only_in_unused_posts_and_months_to_come():
    text = line(1, 2018, [178, 0, 123456, *[0] * 9]) + line(2, 2018, [0] * 12)
    assert figures(parse(text + line(169, 2018, [0, 5, 6]))) == {
        ("1", "2018-01"): 178,
        ("1", "2018-02"): 0,
        ("1", "2018-03"): 123456,
        ("169", "2018-01"): 0,
        ("169", "2018-02"): 5,
        ("169", "2018-03"): 6,
    }


@pytest.mark.parametrize("separator", [" ", "\t", ";"])
def test_text_that_has_lost_its_columns_is_only_assumed_to_be_flow(separator):
    text = line(6, 1931, range(1, 13))
    parsed = parse(separator.join(text.split()))
    assert parsed.readings == parse(text).readings
    assert "flow was assumed" in told(parsed)


def test_text_saved_as_a_workbook():
    text = line(6, 1931, range(1, 13))
    for cells in ([text.rstrip()], [*map(int, text.split())]):
        assert parse(workbook({"a": [cells]})).readings == parse(text).readings


def test_decimal_commas_do_not_part_months():
    with pytest.raises(InputError, match="no header"):
        parse("6;1931" + ";1,5" * 6)


def test_a_line_cut_short_is_a_bad_row():
    parsed = parse(line(6, 1931, [1234] * 12) + line(6, 1932, [1234] * 12)[:-4])
    assert "line 2: the row is not a post" in str(parsed.problems[0])


@pytest.mark.parametrize(("posts", "months"), [(320, 180), (600, 96)])
def test_the_count_of_posts_is_told_where_the_size_fits_both(posts, months):
    found = figures(parse(binary(posts, months)))
    assert len(found) == len(range(0, posts, 3)) * (months - 1)
    assert (found["1", "1931-01"], found["319", "1932-02"]) == (1, 319)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (binary(320, 24)[:-6], "cut short"),
        (np.random.default_rng(0).integers(0, 999, 320 * 24, "<i4").tobytes(), "not text"),
        (OPEN_DATA.replace(";val_vazaonatural", ""), "no val_vazaonatural; .* --column"),
    ],
    ids=["cut", "other numbers", "no natural flow"],
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        parse(content)


def test_open_data_gives_each_reservoirs_natural_flow():
    flows = ["", "-3.5", *["500.125"] * 26]
    rows = [f"GRANDE;AAA  ;USINA;2021-02-{d:02};400;{q}" for d, q in enumerate(flows, 1)]
    content = "\n".join([OPEN_DATA, *rows, "GRANDE;BBB;OUTRA;2021-02-01;;"])
    parsed = parse(content)
    assert [each.days[:3] for each in parsed.readings] == [(None, -3.5, 500.125)]
    assert parsed.stations == {"AAA": Station("AAA", "USINA", basin="GRANDE")}
    assert values(parse(content, column="val_vazaoafluente")) == {("AAA", "flow", "2021-02"): 400}


@pytest.mark.parametrize("cells", ["400.5;1,000", "400,5;1.000"])
def test_other_columns_tell_thousands_from_decimals(cells):
    assert parse(f"{OPEN_DATA}\nGRANDE;AAA;USINA;2021-02-01;{cells}").readings[0].days[0] == 1000


def test_real_text_and_binary_agree(real):
    found = figures(real("newave/VAZOES.DAT"))
    assert (found["169", "1974-11"], found["6", "2018-08"]) == (1868, 143)
    assert ("6", "2018-09") not in found
    assert figures(real("newave/vazoes.txt")) == found
