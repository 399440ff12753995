"""Days by months, and a column for each day."""

import pytest

from hydromon.errors import InputError
from tests.support.reading import by_month, parse, told, values, workbook

HEADER = "Dia\\mês;jan.;fev.;mar.;abr.;mai.;jun."
DAYS = range(1, 32)


def sheet(title, dry="0", total="Total;2,5;2,5;2,5;2,5;2,5;2,5", header=HEADER):
    rows = (f"{day}" + f";{'2,5' if day == 3 else 'T' if day == 4 else dry}" * 6 for day in DAYS)
    return "\n".join([title, header, *rows, total, "Dias de chuva;1;1;1;1;1;1", ""])


def half_year(year):
    return {f"{year}-0{month}": 2.5 for month in range(1, 7)}


@pytest.mark.parametrize(
    "content",
    [
        sheet("Precipitação pluviométrica ano2021 (mm)"),
        sheet("Chuva\nSérie 1990-2021\nAno: 2021\nEmitido em 05/03/2022"),
        sheet("Chuva (mm)", header=HEADER.replace("Dia\\mês", "2021")),
        sheet("Chuva 2021", header="Dia/Mês;1;2;3;4;5;6;7;8;9;10;11;12"),
        sheet("Chuva 2021", dry="-"),
    ],
)
def test_days_by_months(content):
    assert by_month(content, station="A") == half_year(2021)


@pytest.mark.parametrize("total", ["", "Total;9;9;9;9;9;9"])
def test_a_dash_is_a_gap_unless_the_totals_tell(total):
    parsed = parse(sheet("Chuva 2021", "-", total), station="A")
    assert (values(parsed), "a dash was read as a gap" in told(parsed)) == ({}, True)


def test_a_dash_among_zeros_is_a_gap():
    content = sheet("Chuva 2021").replace("\n9;0", "\n9;-")
    assert by_month(content, station="A").keys() == half_year(2021).keys() - {"2021-01"}


@pytest.mark.parametrize("title", ["Ano {}", "{}", "Ano;{}", "Chuva em {}"])
@pytest.mark.parametrize("again", [HEADER, ""])
def test_years_may_be_stacked(title, again):
    content = f"Chuva\n{sheet(title.format(2020))}{sheet(title.format(2021), header=again)}"
    assert by_month(content, station="A") == half_year(2020) | half_year(2021)


def test_a_sheet_a_year():
    rows = [line.split(";") for line in sheet("Chuva").splitlines()]
    found = by_month(workbook({"2020": rows, "2021": rows}), station="A")
    assert found == half_year(2020) | half_year(2021)


@pytest.mark.parametrize(
    "content", [sheet("Chuva"), sheet("Chuva 2020 e 2021"), sheet("Chuva 2020") + sheet("")]
)
def test_the_year_is_never_guessed(content):
    with pytest.raises(InputError, match="one year in its title"):
        parse(content, station="A")


def days(prefix):
    return ";".join(f"{prefix}{day}" for day in DAYS)


APRIL = ";".join(["2"] * 30) + ";"


@pytest.mark.parametrize(
    "content",
    [
        f"Chuva\nPosto;Ano;Mês;{days('Dia')}\nA;2021;4;{APRIL}",
        f"Posto;Data;{days('Chuva')}\nA;01/04/2021;{APRIL}",
        f"Chuva\nMês/Ano;{days('')};Chuva máxima;Chuva total\n04/2021;{APRIL}---;2;60",
        f"Chuva 2021\nMês\\Dia;{days('')};Total\nAbril;60{';-' * 30};60\nTotal{';' * 32}60",
        f"Posto;Ano;Mês;Elemento;{days('D')}\nA;2021;4;TMAX;{APRIL}\nA;2021;4;PRCP;{APRIL}",
    ],
)
def test_a_column_for_each_day(content):
    assert values(parse(content, station="A")) == {("A", "rain", "2021-04"): 60}


def test_numbered_stations_are_no_days():
    found = values(parse(f"Data;{days('P')}\n2021-04;{APRIL}2"))
    assert found["P31", "flow", "2021-04"] == 2
