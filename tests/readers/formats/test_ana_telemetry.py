from collections import defaultdict
from statistics import fmean

import pytest

from hydromon.errors import InputError
from tests.support.ana_server import envelope
from tests.support.reading import parse, told

HEADER = (
    "Data Hora;Nivel_Sensor(cm);Nivel_Display(cm);Chuva(mm);Chuva_Acum_Datalogger(mm);Bateria(V)"
)
FIRST, SECOND = "2023-02-01T00:00", "2023-02-01T00:15"


def logger(first, second, header=HEADER):
    return f"{header}\n01/02/2023 00:00:00;{first}\n01/02/2023 00:15:00;{second}\n"


def test_the_sensor_is_the_level_and_the_display_never_patches_it(logged):
    parsed = parse(logger("  95;90;0.2;102.8;13.6", "//////;91;0;102.8;13.6"), station="1")
    assert logged(parsed) == {
        ("1", "stage"): [(FIRST, 95)],
        ("1", "rain"): [(FIRST, 0.2), (SECOND, 0)],
    }
    assert not parsed.timed[1].timed.accumulated
    assert "Nivel_Display(cm) has more values" in told(parsed)


@pytest.mark.parametrize("gap", ["//////", "--", "", "-99999", "-999998720", "-9.999987E+08"])
def test_an_empty_column_gives_way_to_the_next(logged, gap):
    parsed = parse(logger(f"{gap};90;{gap};102.8;1", f"{gap};{gap};{gap};103;1"), station="1")
    assert logged(parsed) == {
        ("1", "stage"): [(FIRST, 90)],
        ("1", "rain"): [(FIRST, 102.8), (SECOND, 103)],
    }
    assert parsed.timed[1].timed.accumulated


def test_a_rising_counter_belies_intervals_of_nothing_but_zero(logged):
    parsed = parse(logger(";;0;1.2;1", ";;0;3.4;1"), station="1")
    assert logged(parsed) == {("1", "rain"): [(FIRST, 1.2), (SECOND, 3.4)]}


@pytest.mark.parametrize(
    ("options", "variable", "value"),
    [({"column": "Nivel_Display(cm)"}, "stage", 90), ({"variable": "flow"}, "flow", 7.5)],
)
def test_an_option_picks_one_column(logged, options, variable, value):
    content = logger("95;90;0;1;1;7.5", ";;;;;", HEADER + ";vazao(m3_s)")
    assert logged(parse(content, station="1", **options)) == {("1", variable): [(FIRST, value)]}


def test_the_plain_layout_with_its_station_in_a_title(logged):
    header = "Estação: 30400080\nData Hora;Chuva (mm);Nível (cm);Vazão (m³/s)"
    found = logged(parse(logger("0;4200,375;--", ";;12,5", header).encode("latin-1")))
    assert found == {
        ("30400080", "rain"): [(FIRST, 0)],
        ("30400080", "stage"): [(FIRST, 4200.375)],
        ("30400080", "flow"): [(SECOND, 12.5)],
    }


def test_a_reply_keeps_the_services_doubts(logged):
    items = [
        {
            "Cota_Adotada": "276,50",
            "Cota_Adotada_Status": status,
            "Vazao_Adotada": None,
            "Data_Atualizacao": None,
            "Data_Hora_Medicao": f"2023-02-01 0{hour}:00:00.0",
            "codigoestacao": "7630000",
        }
        for hour, status in enumerate(["0", "1", "2", None])
    ]
    assert parse(envelope(items)).timed[0].timed.grades.tolist() == [0, 1, 2, 0]
    lone = parse(envelope(items[:1]))
    assert (logged(lone), lone.readings) == ({("07630000", "stage"): [(FIRST, 276.5)]}, [])


def test_the_older_services_xml(logged):
    content = (
        '<DataTable xmlns="http://MRCS/"><DadosHidrometereologicos><CodEstacao>87450020'
        "</CodEstacao><DataHora>2023-02-01 00:15:00 </DataHora><Vazao /><Nivel>88.00</Nivel>"
        "</DadosHidrometereologicos></DataTable>"
    )
    assert logged(parse(content)) == {("87450020", "stage"): [(SECOND, 88)]}


@pytest.mark.parametrize(
    ("first", "options", "message"),
    [
        ("1;;;;", {}, "give --station"),
        ("1;;;;", {"station": "1", "variable": "flow"}, "says stage"),
        ("1;;;;", {"station": "1", "column": "Bateria(V)"}, "none of those"),
        ("high;;;;", {"station": "1"}, "line 2: 'high' is not a number"),
        ("1;;;;;5", {"station": "1"}, "line 2: the row has more cells"),
        ("//////;;;;", {"station": "1"}, "has no values"),
    ],
)
def test_refusals(first, options, message):
    with pytest.raises(InputError, match=message):
        parse(logger(first, ";;;;"), **options)


def test_a_real_logger(real, logged):
    days = defaultdict(dict)
    for time, stage in logged(real("ana_telemetry/13470000.csv", station="1"))["1", "stage"]:
        if time.startswith("2023-10"):
            days[time[:10]][time] = stage
    assert fmean(fmean(day.values()) for day in days.values()) == pytest.approx(105.9682, rel=1e-3)
