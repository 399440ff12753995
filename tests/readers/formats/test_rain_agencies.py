"""INMET, CEMADEN and FUNCEME."""

import pytest

from hydromon.errors import InputError
from hydromon.station import Station
from tests.support.reading import by_month, parse, told, values, zipped

RAIN = "PRECIPITAÇÃO TOTAL, HORÁRIO (mm)"
AUTOMATIC = "UF:;DF\nESTAC?O:;SERRA\nCODIGO (WMO):;A999\nLATITUDE:;-15,789\nLONGITUDE:;-47,925\n"
BDMEP = "Nome: SERRA\nCodigo Estacao: 89999\nLatitude: -1.41\nLongitude: -48.43\n\n"
CEMADEN = "municipio;codEstacao;uf;nomeEstacao;latitude;longitude;datahora;valorMedida\n"
FUNCEME = "Municipios;Postos;Latitude;Longitude;Anos;Meses;Total;" + ";".join(
    f"Dia{day}" for day in range(1, 32)
)


def funceme(*months, latitude=-7.36):
    rows = [
        f"Vila;SERRA;{latitude};-39.04;2021;{month};9.9;" + ";".join(map(str, days))
        for month, days in months
    ]
    return "\n".join([FUNCEME, *rows])


@pytest.mark.parametrize(
    ("header", "day", "hours"),
    [
        ("Data;Hora UTC", "2021/02/01", ["0000 UTC", "0100 UTC", "2300 UTC"]),
        ("DATA (YYYY-MM-DD);HORA (UTC)", "2021-02-01", ["00:00", "01:00", "23:00"]),
        ("Data Medicao;Hora Medicao", "01/02/2021", ["0", "100", "2300"]),
    ],
)
def test_an_automatic_station(logged, header, day, hours):
    rows = [f"{day};{h};{rain};887,1;" for h, rain in zip(hours, (",2", -9999, 3), strict=True)]
    parsed = parse("\n".join([f"{AUTOMATIC}{header};{RAIN};PRESSAO (mB);", *rows]).encode("cp1252"))
    assert logged(parsed) == {
        ("A999", "rain"): [("2021-02-01T00:00", 0.2), ("2021-02-01T23:00", 3)]
    }
    assert parsed.timed[0].timed.offsets.tolist() == [0, 0]
    assert parsed.stations == {"A999": Station("A999", "SERRA", None, None, "DF", -15.789, -47.925)}


def test_an_operators_table_may_borrow_the_heading_of_rain(logged):
    table = f"Posto;Data;Hora da leitura;{RAIN}\nP;2021-02-01;01:00;1\nP;2021-02-01;02:00;3\n"
    assert logged(parse(table)) == {
        ("P", "rain"): [("2021-02-01T01:00", 1), ("2021-02-01T02:00", 3)]
    }


def test_pasted_files_each_have_their_own_station(logged):
    one = f"{AUTOMATIC}Data;Hora UTC;{RAIN}\n2021/02/01;0100 UTC;1\n"
    parsed = parse(one + one.replace("A999", "A998"))
    assert ([*logged(parsed)], parsed.problems) == ([("A999", "rain"), ("A998", "rain")], [])


def test_a_repeated_header_and_a_total_change_nothing():
    table = f"Data;Hora UTC;{RAIN}\n2021/02/01;0100 UTC;1\n"
    parsed = parse(AUTOMATIC + table + table.replace("0100", "0200") + "Total;;2")
    assert ([each.station for each in parsed.timed], parsed.problems) == (["A999"], [])
    content = funceme((1, [1] * 31)) + "\nTotal;;;;2021;1;9.9" + ";1" * 31
    assert values(parse(content)) == {("SERRA", "rain", "2021-01"): 31}


def test_the_new_bdmep_by_day_and_by_month():
    days = "".join(f"2021-02-{day:02};1.5;null;\n" for day in range(1, 29))
    daily = f"{BDMEP}Data Medicao;PRECIPITACAO TOTAL, DIARIO (AUT)(mm);TEMPERATURA(°C);\n{days}"
    monthly = (
        f"{BDMEP}Data Medicao;NUMERO DE DIAS COM PRECIP. PLUV, MENSAL;"
        "PRECIPITACAO TOTAL, MENSAL(mm);\n2021-02-28;28;42;\n2021-03-31;null;null;\n"
    )
    for content in (daily, monthly):
        assert values(parse(content)) == {("89999", "rain", "2021-02"): 42}
        assert parse(content).stations["89999"].latitude == -1.41


def test_the_old_bdmep_gives_days():
    rows = "".join(
        f"89999;{day:02}/02/2021;0000;;30.1;\n89999;{day:02}/02/2021;1200;2;;\n"
        for day in range(1, 29)
    )
    table = f"Estacao;Data;Hora;Precipitacao;TempMaxima;\n{rows}"
    assert values(parse(table)) == {("89999", "rain", "2021-02"): 56}
    parsed = parse(f"BDMEP - INMET\nEstação   : SERRA - BA (OMM: 89999)\n{table}")
    assert parsed.stations["89999"] == Station("89999", "SERRA", state="BA")


def test_a_loggers_table_with_the_old_bdmeps_headings_keeps_its_hours(logged):
    content = "Estação;Data;Hora;Precipitação\nP;13/02/2021;0000;1\nP;13/02/2021;1200;2\n"
    assert [value for _, value in logged(parse(content))["P", "rain"]] == [1, 2]


@pytest.mark.parametrize("options", [{}, {"variable": "rain"}])
def test_cemaden(logged, options):
    rows = (
        "VILA;280030801A;SE;Centro;-10,88;-37,05;2022-04-01 00:20:00.0;0,2;\n"
        "VILA;280030802A;SE;Porto;-10,89;-37,06;2022-04-01 00:30:00.0;1,0;\n"
    )
    parsed = parse(CEMADEN + rows, **options)
    assert logged(parsed) == {
        ("280030801A", "rain"): [("2022-04-01T00:20", 0.2)],
        ("280030802A", "rain"): [("2022-04-01T00:30", 1)],
    }
    assert parsed.stations["280030802A"] == Station(
        "280030802A", "Porto", state="SE", latitude=-10.89, longitude=-37.06
    )


def test_cemadens_other_sensors_are_left_out(logged):
    rows = (f"V;1H;SE;Rio;;;2022-04-01 00:20;{cells}\n" for cells in ("chuva;0,2", "nivel;3,1"))
    parsed = parse(CEMADEN.replace("valorMedida", "sensor;valor") + "".join(rows))
    assert logged(parsed) == {("1H", "rain"): [("2022-04-01T00:20", 0.2)]}
    assert "'nivel' was not read" in told(parsed)


def test_funcemes_codes_are_gaps_and_its_total_is_not_trusted():
    content = funceme((2, [1.5] * 28 + [888.0] * 3), (3, [1] * 30 + [999.0]), (5, [999] * 31))
    assert values(parse(content)) == {("SERRA", "rain", "2021-02"): 42}
    assert [*parse(content, station="7").stations.values()] == [
        Station("7", "SERRA", latitude=-7.36, longitude=-39.04)
    ]


def test_funcemes_namesakes_are_not_merged():
    one, other = funceme((1, [1] * 31)), funceme((3, [1] * 31), latitude=-4)
    with pytest.raises(InputError, match="line 4: two gauges would share the code SERRA"):
        parse(f"{one}\n{other}")
    parsed = parse(zipped({"1.txt": one, "2.txt": other}))
    assert (len(parsed.readings), "two gauges" in str(parsed.problems[0])) == (1, True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"Data;Hora UTC;{RAIN}\n2021/02/01;0100 UTC;1", "give --station"),
        (f"{AUTOMATIC}Data;Hora UTC;{RAIN}\n2021/02/01;2500;1", "line 7: '2500' has no time"),
        (f"{AUTOMATIC}Data;Hora UTC;{RAIN}\n2021/02/01;;1", "line 7: the hour is missing"),
        (f"{AUTOMATIC}Data;Hora UTC;{RAIN}\n2021/02/01;0100;-9999", "INMET file has no values"),
        (CEMADEN + "V;1H;SE;Rio;;;2022-04-01 00:20;3,1", "line 2: .*--variable rain"),
        (CEMADEN + "V;1A;SE;Rio;;;2022-04;3,1", "line 2: the date has no day"),
        (funceme((13, [1] * 31)), "line 2: '2021', '13' are not a year and a month"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        parse(content)


@pytest.mark.parametrize(
    ("name", "station", "month", "total"),
    [
        ("inmet/inmet_A001_2021.csv", "A001", "2021-01", 261.6),
        ("cemaden/cemaden_ara-04-2022.csv", "280030802A", "2022-04", 120.2),
    ],
)
def test_real_loggers(real, logged, name, station, month, total):
    rain = logged(real(name))[station, "rain"]
    assert sum(value for time, value in rain if time.startswith(month)) == pytest.approx(total)


@pytest.mark.parametrize(
    ("name", "month", "total"),
    [
        ("inmet/bdmep_old_daily_barra.txt", "2001-03", 177.4),
        ("other/funceme_1.txt", "1981-01", 46.2),
    ],
)
def test_real_gauges(reference_data, name, month, total):
    assert by_month((reference_data / "files" / name).read_bytes())[month] == pytest.approx(total)
