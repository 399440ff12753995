"""Tables that could pass for something else, and give a wrong number with no complaint."""

from datetime import date

import pytest

from hydromon.errors import InputError
from tests.support.reading import (
    Value,
    after,
    by_month,
    hidroweb,
    hidroweb_row,
    parse,
    settled,
    told,
    values,
    workbook,
)

MONTHS = "Jan;Fev;Mar;Abr;Mai;Jun;Jul;Ago;Set;Out;Nov;Dez"


def april(heading, cells, first=1):
    rows = (f"2021-04-{day:02};{cell}" for day, cell in enumerate(cells, first))
    return "\n".join([f"Data;{heading}", *rows])


@pytest.mark.parametrize("code", [-1, -99, -32768, 888, 9999, 999999])
def test_a_false_day_is_left_out_of_its_month(code):
    days = [50] * 29 + [code]
    for content in (april("Vazão", days), hidroweb([hidroweb_row("01/04/2021", days)])):
        parsed = parse(content, station="48000")
        assert list(settled(parsed).values()) == [Value(50, "false-day")]
    assert after(april("Chuva", days)) is None
    pieces = april("Vazão", days[15:], 16), april("Vazão", days[:15])
    assert after(*pieces) == Value(50, "false-day")


@pytest.mark.parametrize(
    ("heading", "days", "value"),
    [
        ("Vazão", [969] * 29 + [999], Value(970)),
        ("Cota", list(range(-70, -100, -1)), Value(-84.5)),
        ("Cota", [-9] * 29 + [-99], Value(-12, "suspect-day")),
    ],
)
def test_possible_days_count(heading, days, value):
    assert after(april(heading, days)) == value


@pytest.mark.parametrize("false", [-5, 9999])
def test_wholly_false_days_make_no_month(false):
    assert after(april("Vazão", [false] * 30)) is None


def test_a_feed_of_one_file_a_day_adds_up():
    feed = [april("Chuva", [day * 7 % 30 + 1], day) for day in range(1, 31)]
    assert after(*feed[:1]) == Value(8)
    assert after(*feed[:2]) is None
    assert after(*feed) == Value(465)


def test_a_lone_first_after_a_months_days_corrects_the_month():
    days = april("Chuva", [1] * 30)
    assert after(days, april("Chuva", [7])) == Value(7)


@pytest.mark.parametrize(
    "content",
    [
        "Data;Vazão em litros/segundo\n2020-01;2000",
        "Data;Vazão lts/seg\n2020-01;2000",
        "Data;VazaoLs\n2020-01;2000",
        "Valores em litros por segundo\nData;Vazão\n2020-01;2000",
        "Data;Vazão\n2020-01;2000\nValores em l/s",
        "Data;Vazão (m³/s)\n2020-01;2\nUnidade: l/s",
        "Data;Vazão;Unid.\n2020-01;2000;l/s",
        "Data;Vazão;Unidade de medida\n2020-01;2000;l/s",
        "Relatório anual (2020)\nData;Vazão\n2020-01;2",
        "Data;Vazão;Pressão ao nível da estação (mB);Dias de chuva\n2020-01;2;1000;9",
        "Data;Vazão;Data;Obs\n2020-01;2;2020-01;ok",
    ],
)
def test_each_of_these_is_two_cubic_metres_a_second(content):
    assert values(parse(content, station="A")) == {("A", "flow", "2020-01"): 2}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Data;Vazão (m³/s x 1000)\n2020-01;2", "not a unit of flow"),
        ("Data;Chuva (0.1 mm)\n2020-01;2", "not a unit of rain"),
        ("Data;Chuva (décimos de mm)\n2020-01;2", "not a unit of rain"),
        ("Data;ETP (mm)\n2020-01;2", "no column of values"),
        ("Data;Vazão;Data;Chuva\n2020-01;1;2019-01;5", "line 2: the two columns headed 'Data'"),
        ("Data;Cota;Cota 7h\n2020-01-05;1;2", "same series"),
        ("Ponto;Data;Turbidez\nP1;2020-01-05;1\nP2;2020-01-05;20", "says station P1"),
        (f"Dia;{MONTHS}\n1{';5' * 12}", "needs a column of years"),
    ],
)
def test_what_would_be_misread_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        parse(content, station="A")


def test_a_table_of_days_by_months_is_daily():
    rows = "".join(f"2020;{day}{f';{day}' * 12}\n" for day in range(1, 32))
    months = by_month(f"Ano;Dia;{MONTHS}\n{rows}2020;Média{';9' * 12}", station="A")
    assert (months["2020-01"], months["2020-02"], months["2020-04"]) == (16, 15, 15.5)


def test_a_column_of_variables_is_known_by_its_cells():
    parsed = parse("Estação;Data;Tipo;Valor\nA;2020-01;Chuva;1\nA;2020-01;Cota;3")
    assert values(parsed) == {("A", "rain", "2020-01"): 1, ("A", "stage", "2020-01"): 3}


def test_a_mistyped_date_beside_the_word_mean_is_a_problem():
    parsed = parse("Estação;Data;Tipo;Vazão\nA;2020-01;Média;1\nA;fevv/2020;Média;3")
    assert [problem.line for problem in parsed.problems] == [3]


def test_dates_that_a_spreadsheet_half_swapped_are_refused():
    days = [(month, day) for month in range(1, 13) for day in range(1, 29)]
    rows = [[date(2020, d, m) if d <= 12 else f"{d}/{m:02}/2020", m] for m, d in days]
    with pytest.raises(InputError, match="swaps day and month"):
        parse(workbook({"Plan1": [["Data", "Vazão"], *rows]}), station="A")


def test_rain_over_several_durations_is_not_added_up():
    assert after(april("Chuva 1h;Chuva 24h", ["1;2"] * 30)) == Value(60)


def test_a_variable_under_the_header_starts_no_new_table():
    assert values(parse("Data;48000\n;Chuva\n2020-01;1")) == {("48000", "rain", "2020-01"): 1}


def test_28_february_ends_a_leap_february():
    assert by_month("Data;A\n31/01/2020;1\n28/02/2020;2") == {"2020-01": 1, "2020-02": 2}


@pytest.mark.parametrize("again", [f"Ano;{MONTHS}\n", ""])
def test_stacked_tables_of_other_things_stay_apart(again):
    parsed = parse(
        f"Estação: 123\nVazões médias\nAno;{MONTHS}\n2020;5\n"
        f"Vazões máximas\n{again}2020;50\nChuva (mm)\n{again}2020;80\n"
    )
    assert values(parsed) == {("123", "flow", "2020-01"): 5, ("123", "rain", "2020-01"): 80}
    assert "'Vazões máximas' was not read" in told(parsed)


def test_sheets_of_other_things_are_skipped():
    names = ("Médias", "Máximas", "Temperatura (°C)")
    sheets = {name: [["Data", "A"], ["2020-01", n]] for n, name in enumerate(names, 1)}
    parsed = parse(workbook(sheets))
    assert (values(parsed), len(parsed.skipped)) == ({("A", "flow", "2020-01"): 1}, 2)
