import pytest

from hydromon.errors import InputError
from tests.support.reading import by_month, parse, values

MONTHS = "Jan;Fev;Mar;Abr;Mai;Jun;Jul;Ago;Set;Out;Nov;Dez"
NUMBERS = ";".join(map(str, range(1, 13)))
YEAR = {f"1931-{month:02}": month for month in range(1, 13)}


def block(title, factor=1):
    row = ";".join(str(month * factor) for month in range(1, 13))
    closing = "".join(f"{name};{row};0\n" for name in ("MIN", "MED", "MAX"))
    return f"{title}\nANO;{MONTHS.upper()};MED\n1931;{row};6,5\n{closing}"


@pytest.mark.parametrize(
    "content",
    [
        f"Ano;{MONTHS};Média\n1931;{NUMBERS};6,5\n1932{';' * 13}\nMédia;{NUMBERS};6,5\nFonte: DAEE",
        f"Vazões naturais (1931)\n\n;{MONTHS}\n1931*;{NUMBERS}",
        f"Year;{NUMBERS}\n1931.0;{NUMBERS}",
        "Year,January,February,March,April,May,June,July,August,September,October,November,"
        f"December\n1931,{NUMBERS.replace(';', ',')}",
        ";".join([*MONTHS.split(";")[::-1], "Ano\n"])
        + ";".join([*NUMBERS.split(";")[::-1], "1931"]),
        "Mês;1931;Média\n"
        + "".join(f"{name};{n};0\n" for n, name in enumerate(MONTHS.split(";"), 1)),
    ],
)
def test_years_by_months(content):
    assert by_month(content, station="A") == YEAR


def test_blocks_take_code_and_name_from_their_titles():
    parsed = parse("Chuva (mm)\n" + block("CAMARGOS (1)") + block("FURNAS (6)", 10))
    found = values(parsed)
    assert (len(found), found["1", "rain", "1931-02"], found["6", "rain", "1931-12"]) == (
        24,
        2,
        120,
    )
    assert parsed.stations["6"].name == "FURNAS"


def test_blocks_with_no_codes_go_by_their_names():
    found = values(parse(block("Rio do Peixe") + block("Furnas", 10)))
    assert {key[0] for key in found} == {"Rio do Peixe", "Furnas"}


def test_blocks_may_be_variables_of_one_station():
    found = values(parse("Estação: 111\n" + block("Chuva (mm)") + block("Cota (m)")))
    assert (found["111", "rain", "1931-02"], found["111", "stage", "1931-02"]) == (2, 200)


def test_a_station_may_have_a_column():
    found = values(parse(f"Posto;Ano;{MONTHS}\n6;1931;{NUMBERS}\n7;1931;{NUMBERS}"))
    assert {key[0] for key in found} == {"6", "7"}


def test_a_water_year_spans_two_years_and_must_say_so():
    header = "Ano;Out;Nov;Dez;Jan;Fev;Mar;Abr;Mai;Jun;Jul;Ago;Set"
    found = by_month(f"{header}\n1999/00;{NUMBERS}", station="A")
    assert (found["1999-12"], found["2000-01"]) == (3, 4)
    with pytest.raises(InputError, match=r"line 2: .*1999/2000"):
        parse(f"{header}\n1999;{NUMBERS}", station="A")


@pytest.mark.parametrize(
    "row", [f"193;{NUMBERS}", f";{NUMBERS}", "1932;1;x1", f"1932;{NUMBERS};1", "1932,1,2,3"]
)
def test_a_bad_row_is_a_problem_on_its_line(row):
    parsed = parse(f"Ano;{MONTHS}\n1931;{NUMBERS}\n{row}", station="A")
    assert ([problem.line for problem in parsed.problems], len(parsed.readings)) == ([3], 12)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (block("Vazões médias"), {}, "give --station"),
        (block("FURNAS (6)"), {"station": "7"}, "says station 6"),
        (block("Camargos") + block("Furnas"), {"station": "7"}, "says station Camargos"),
        (f"Ano;{MONTHS};Ano;{MONTHS}", {}, "a month twice"),
    ],
)
def test_refusals(content, options, message):
    with pytest.raises(InputError, match=message):
        parse(content, **options)


@pytest.mark.parametrize(
    ("corner", "labels", "codes"),
    [("", ("ALFA (1)", "BETA (2)"), "12"), ("Usina", ("A", "B"), "AB"), ("", ("A", "B"), "AB")],
)
def test_a_station_may_be_named_only_on_its_first_row(corner, labels, codes):
    rows = "".join(
        f"{label};1931;{n}\n;1932;{n}0\n;min(1931-1932);0\n" for n, label in enumerate(labels, 1)
    )
    assert values(parse(f"{corner};;{MONTHS};jan-dez;máximo\n{rows}")) == {
        (codes[0], "flow", "1931-01"): 1,
        (codes[0], "flow", "1932-01"): 10,
        (codes[1], "flow", "1931-01"): 2,
        (codes[1], "flow", "1932-01"): 20,
    }


def test_rows_of_maxima_are_left_out():
    content = f"Ano;Tipo;{MONTHS}\n1931;Máxima;99\n1931;Média;{NUMBERS}"
    assert by_month(content, station="A") == YEAR
