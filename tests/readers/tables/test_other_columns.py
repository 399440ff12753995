"""Columns and rows that are something else, or that say what the values are."""

import pytest

from hydromon.errors import InputError
from hydromon.readings import BAD, SUSPECT
from tests.support.reading import parse, told, values


def table(header, *rows):
    return "\n".join([header, *rows])


def series(content, **options):
    return {key[:2]: value for key, value in values(parse(content, **options)).items()}


@pytest.mark.parametrize(
    "heading",
    [
        *("ENA (MWmed)", "Largura", "soil_moisture"),
        *("Temperatura 10m", "TempMaxima", "AirTC", "Sonda (°C)", "Press_Atm(mb)", "BattV"),
        *("Bateria 12", "Painel (V)", "VazaoMaxima", "Q max 56994500", "Cota mínima", "Latitude"),
        *("UTM_N", "sensor_id", "Ano hidrológico", "RECORD", "Amostra", "Humedad", "Nível (%)"),
    ],
)
def test_a_column_named_as_something_else_is_no_variable(heading):
    parsed = parse(f"Data;{heading};ALFA\n2020-01;20;5")
    assert values(parsed) == {("ALFA", "flow", "2020-01"): 5}
    assert f"{heading!r} was not read" in told(parsed)
    with pytest.raises(InputError, match="no column of values"):
        parse(f"Data;{heading}\n2020-01;20", station="A", variable="flow")


@pytest.mark.parametrize("name", ["Volta Grande", "Registro", "Posto X", "Barra do Vento (12)"])
def test_a_station_may_have_an_odd_name(name):
    assert list(series(f"Data;{name}\n2020-01;20").values()) == [20]


@pytest.mark.parametrize("cells", [range(137, 145), [2020] * 8, ["-19,5321"] * 8, range(8, 0, -1)])
def test_a_column_may_show_by_its_content_that_it_is_none(cells):
    rows = (f"2020-0{month};{cell};5" for month, cell in enumerate(cells, 1))
    assert series(table("Data;Coluna;ALFA", *rows)) == {("ALFA", "flow"): 5}


def test_a_title_of_another_quantity_leaves_nothing_to_guess():
    with pytest.raises(InputError, match="titled 'Pressão atmosférica média'"):
        parse("Pressão atmosférica média\nData;A\n2020-01;1013")
    assert series("Battery logger 7\nData;Cota\n2020-01;9", station="A") == {("A", "stage"): 9}


@pytest.mark.parametrize("heading", ["IdParametro", "Tipo"])
def test_rows_of_other_parameters_are_left_out(heading):
    rows = ("A;TEMPERATURA;2020-01;frío", "A;PRECIPITACION;2020-01;2", "A;Caudal máximo;2020-01;9")
    header = f"CodigoEstacion;{heading};Fecha;Valor"
    parsed = parse(table(header, *rows, "A;Nivel del río (m);2020-01;3"))
    assert values(parsed) == {("A", "rain", "2020-01"): 2, ("A", "stage", "2020-01"): 300}
    assert "line 2: rows of 'TEMPERATURA' were left out" in told(parsed)
    with pytest.raises(InputError, match=r"line 2: .*'TEMPERATURA' is none"):
        parse(table(header, rows[0]), variable="flow")


def test_rows_in_another_quantitys_unit_are_left_out():
    content = table("station;date;value;unit", "A;2020-01;20;°C", "A;2020-01;3;m3/s")
    assert series(content) == {("A", "flow"): 3}


def test_parameter_codes_are_read_only_where_something_tells_them():
    rows = ("A,1,2020-01,50,", "A,2,2020-01,1.5,")
    canadian = table("ID,PARAM,Date,Value,SYM", *rows)
    assert series(canadian) == {("A", "flow"): 50, ("A", "stage"): 150}
    header = "station,parameter,date,value,note"
    with pytest.raises(InputError, match="give --variable"):
        parse(table(header, *rows))
    with pytest.raises(InputError, match="line 3: column 'parameter' tells apart"):
        parse(table(header, *rows), variable="flow")
    assert series(table(header, rows[0]), variable="rain") == {("A", "rain"): 50}


@pytest.mark.parametrize(("variable", "value"), [("flow", 11), ("rain", 330)])
def test_of_several_statistics_the_mean_is_read_or_the_total_of_rain(variable, value):
    rows = ("A,2020,1,MAX,90", "A,2020,1,TOTAL,330", "A,2020,1,MEAN,11", "A,2020,1,MIN,2")
    header = "STATION_NUMBER,Year,Month,Sum_stat,Value"
    assert series(table(header, *rows), variable=variable) == {("A", variable): value}
    with pytest.raises(InputError, match="'MAX' is none"):
        parse(table(header, rows[0]), variable=variable)


@pytest.mark.parametrize(
    "content",
    [
        "Data;Margem;Vazão\n2020-01;esquerda;1\n2020-01;direita;2",
        "Data;Canal;Vazão\n2020-01-05 07:00;1;1\n2020-01-05 07:00;2;2",
        "Ano;Cenário;Jan;Fev\n2020;seco;1;1\n2020;úmido;2;2",
    ],
)
def test_rows_that_only_an_unread_column_tells_apart_are_not_mixed(content):
    with pytest.raises(InputError, match=r"line 3: column '.*' tells apart rows"):
        parse(content, station="A")


def test_a_correction_with_a_remark_is_only_a_date_given_twice():
    parsed = parse("Data;Vazão;Obs\n2020-01;1;\n2020-01;2;corrigido", station="A")
    assert "comes twice" in told(parsed)


def test_quality_words_become_statuses_and_digits_do_not():
    words = ("ok", "Duvidoso", "bad", "3", "not suspect")
    rows = (f"2020-01-0{day};1;{word}" for day, word in enumerate(words, 1))
    [reading] = parse(table("date;A;quality", *rows)).readings
    assert reading.statuses[:5] == ("", SUSPECT, BAD, "", "")
    [reading] = parse("date;A;Obs\n2020-01;1;valor suspeito").readings
    assert reading.statuses == (SUSPECT,)
    [reading] = parse("date;A;Obs\n2020-01;1;estrada ruim").readings
    assert reading.statuses is None


@pytest.mark.parametrize(
    ("header", "cells", "grades"),
    [
        ("Vazão;Flag;Cota;Flag", "1;ruim;2;", [2, 0]),
        ("Vazão;Cota;Status cota", "1;2;suspeito", [0, 1]),
        ("Vazão;Cota;Qualidade", "1;2;suspeito", [1, 1]),
        ("Vazão;Cota;Temp;Temp_flag", "1;2;3;bad", [0, 0]),
    ],
)
def test_a_flag_is_of_the_column_that_it_names_or_follows(header, cells, grades):
    parsed = parse(f"Data;{header}\n2020-01-05 07:00;{cells}", station="A")
    assert [each.timed.grades[0] for each in parsed.timed] == grades


def test_exported_days_read_back_without_what_was_not_observed():
    parsed = parse(
        "station,variable,date,value,quality,test,source\n"
        "A,stage,2020-01-01,5,good,,telemetry\nA,stage,2020-01-02,6,suspect,slip,raw\n"
        "A,stage,2020-01-03,9999,bad,code,raw\nA,flow,2020-01-01,7,good,,derived\n"
    )
    [reading] = parsed.readings
    assert (reading.days[:3], reading.statuses[:3]) == ((5, 6, None), ("", SUSPECT, ""))
    assert parsed.assumptions == set()


def test_exported_months_read_back_without_those_derived():
    header = "station,variable,month,value,origin,quality,test,source"
    rows = ("A,flow,2020-01,5,observed,good,,reviewed", "B,flow,2020-01,6,observed,good,,derived")
    assert series(table(header, *rows)) == {("A", "flow"): 5}


RIVALS = "Posto;Data;Vazão afluente;Vazão defluente (l/s);Temperatura\nA;2020-01;1;2000;20"


@pytest.mark.parametrize("column", ["4", "vazao_defluente (L/S)", "defluente"])
def test_the_option_settles_a_choice_of_columns(column):
    assert series(RIVALS, column=column) == {("A", "flow"): 2}


def test_the_option_picks_a_station_or_an_unnamed_column():
    assert series("Data;6;2\n2020-01;5;7", column="2") == {("2", "flow"): 7}
    content = "Data;Régua;Sonda\n2020-01;5;7"
    assert series(content, column="sonda", station="A", variable="stage") == {("A", "stage"): 7}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (RIVALS, {}, "choose one with --column"),
        ("Posto;Data;Régua;Sonda\nA;2020-01;5;7", {}, "give --column"),
        ("Data;Régua;Sonda\n2020-01;5;7", {"station": "A"}, "give --column"),
        (RIVALS, {"column": "cota"}, "1 'Posto', 2 'Data', 3 'Vazão afluente'"),
        (RIVALS, {"column": "vazão"}, "no single column"),
        (RIVALS, {"column": "2"}, "no single column"),
        (RIVALS, {"column": "5"}, "'Temperatura' holds neither"),
    ],
)
def test_refusals_about_columns(content, options, message):
    with pytest.raises(InputError, match=message):
        parse(content, **options)


@pytest.mark.parametrize(
    "content",
    [
        "Data;Valor\n;°C\n2020-01;20",
        "Data;Valor\n2020-01;20\nValores em °C",
        "Dados de temperatura do ar\nData;Valor\n2020-01;20",
        "Parâmetro: Temperatura da água\nData;Valor\n2020-01;20",
        "Vazões máximas mensais do rio Doce\nData;Valor\n2020-01;20",
        "IdParametro;Descripcion;Fecha;Valor\nCAUDAL;Caudal máximo mensual;2020-01;20",
    ],
)
def test_wherever_a_table_says_that_it_holds_something_else_it_is_not_read(content):
    with pytest.raises(InputError):
        parse(content, station="A")


def test_a_mistyped_month_beside_a_statistic_is_a_problem():
    parsed = parse("station,year,month,stat,value\nA,2020,1,MEAN,1\nA,2020,,MEAN,2")
    assert [problem.line for problem in parsed.problems] == [3]
