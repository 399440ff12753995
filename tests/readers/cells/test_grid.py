import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.errors import InputError
from hydromon.readers.cells import grid
from hydromon.readers.input_file import InputFile
from tests.support.reading import by_month, parse, values

CELLS = st.sampled_from(["", "1", " 2,5 ", "São José", "a;b", "two\nlines"])


@given(st.lists(st.lists(CELLS, min_size=2, max_size=3), max_size=12))
def test_packed_rows_are_the_rows_that_were_written(records):
    text, expected = io.StringIO("sep=;\n"), [(1, ["sep=", ""])]
    text.seek(0, io.SEEK_END)
    for record in records:
        if any(record):
            expected.append((text.getvalue().count("\n") + 1, [cell.strip() for cell in record]))
        csv.writer(text, delimiter=";", lineterminator="\n").writerow(record)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grid, "_BATCH", 2)
        rows = grid.split(text.getvalue(), InputFile("file")).rows
    assert list(rows) == [rows[at] for at in range(len(rows))] == expected
    column = rows.column(2)
    assert [column.values[code] for code in column.codes] == [row.at(2) for row in rows]


def test_a_long_file_keeps_its_line_numbers_and_checks():
    lines = ["station;date;flow"]
    lines += [f"A;{1 + n // 1440:02}/03/2021 {n // 60 % 24}:{n % 60:02};{n},5" for n in range(9000)]
    lines[5000:5000] = ["", "A;31/02/2021 07:00;1", "A;05/03/2021 07:00;high", "Total;;9", lines[0]]
    lines[8000] += ";7"
    parsed = parse("\r\n".join(lines), date_order="dmy")
    assert sorted(problem.line for problem in parsed.problems) == [5002, 5003, 8001]
    last = parsed.timed[-1].timed
    assert (str(last.clock[-1]), last.values[-1], last.lines[-1]) == (
        "2021-03-07T05:59:00",
        8999.5,
        9006,
    )
    assert sum(len(series.timed) for series in parsed.timed) == 8999


@pytest.mark.parametrize(
    "content",
    [
        "year month flow qual_flag\n2020 01 1.5 1\n2020 02 7 1",
        "Rio Doce, MG\nData Vazão (m³/s)\n01/2020 1,5\n02/2020 7\nFonte: ANA",
        "# date flow\n2020-01 1.5\n2020-02 7\n",
        '"date" "flow"\n"2020-01" 1.5\n"2020-02" 7\n"2020-03" NA',
        "date time flow\n2020-01-01 00:00 1.5\n2020-02-01 00:00 7",
        "datetime flow\n2020-01-01 00:00 1.5\n2020-02-01 00:00 7",
        "Data     Temp  Vazão média\n-------  ----  -----------\n"
        "2020-01    20          1.5\n2020-02                  7",
        "Data     Vazão\n(-)      (l/s)\n2020-01   1500\n2020-02   7000",
        "Ano Jan Fev Mar Abr Mai Jun\n2020 1,5 7 - - - -",
    ],
)
def test_cells_may_be_parted_by_spaces(content):
    assert by_month(content, station="A") == {"2020-01": 1.5, "2020-02": 7}


def test_aligned_names_may_hold_spaces():
    content = "Posto      Data     Chuva\nRio Doce   2020-01     12\nSão José   2020-01      5"
    assert values(parse(content)) == {
        ("Rio Doce", "rain", "2020-01"): 12,
        ("São José", "rain", "2020-01"): 5,
    }


def test_a_spaced_row_that_lacks_a_cell_is_not_guessed_at():
    [problem] = parse("date A B\n2020-01 1 2\n2020-02 3\n2020-03 5 6\n2020-04").problems
    assert (problem.line, "too few cells" in str(problem)) == (3, True)


@pytest.mark.parametrize(
    "content",
    [
        "date,A,obs\n2020-01,1.5,\n2020-02,12,5",
        "date,A,obs\n2020-01,1.5,\n2020-02,12,5,",
        "date,flow,reader\n2020-01,1.5,Maria\n2020-02,12,5",
        "date,flow,flag\n2020-01,1,1\n2020-02,12,5,",
        "date,A,B\n2020-01,1,2\n2020-02,12,5,",
    ],
)
def test_an_unquoted_decimal_comma_loses_no_decimals(content):
    [problem] = parse(content, station=None if ",A," in content else "A").problems
    assert (problem.line, "decimal comma" in str(problem)) == (3, True)


def test_nor_does_it_when_every_row_has_one():
    with pytest.raises(InputError, match="line 2: a decimal comma"):
        parse("date,A,obs\n2020-01,1,5\n2020-02,12,5")


@pytest.mark.parametrize("rest", ["flag\n2020-01,12,5", "obs\n2020-01,12,5\n2020-02,1.5,5"])
def test_digits_beside_a_value_may_belong_there(rest):
    assert by_month(f"date,A,{rest}")["2020-01"] == 12
