"""What holds for every format: real files match, and no bytes break the reader."""

import calendar
import contextlib
import csv
import math
import subprocess
import sys
from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydromon.errors import InputError
from hydromon.readers import read_stations
from tests.support.ana_server import envelope, month_item
from tests.support.reading import hidroweb, hidroweb_row, parse, settled, values, zipped

SAMPLES = [
    "Chuva (mm)\nEstação;Data;Hora;Valor\nA;13/01/2020;07:00;1,5\nA;14/01/2020;17:00;2\n".encode(),
    b"date,FURNAS (6),7\n,l/s,l/s\njan/2020,1.5,2\n2020-02,,3\n",
    b"FURNAS (6)\nANO;JAN;FEV;MAR;MED\n1931;1;2;3;2\nMIN;1;2;3;2\nB (7)\nMes;1931\njan;1",
    b"agency_cd\tsite_no\tdatetime\t1_00060_00003\n5s\t15s\t20d\t14n\nUSGS\t021\t2012-09-01\t191\n",
    b"# GRDC-No.: 1\n# Latitude: 5\n# DATA\nYYYY-MM-DD;hh:mm; Value\n2000-01-01;--:--; 1.000\n",
    b"EstacaoCodigo;NivelConsistencia;Data;NumMedicao;Turbidez\n48000;1;03/02/2020;1;1,5\n",
    b"code,name,lat,area\n1,A,-5.5,100\n",
    hidroweb([hidroweb_row("01/04/2020", [1.5] * 30, hour=hour) for hour in ("", "07:00")]),
    envelope([month_item("48000", "flow", "2021-02", 1.5)]),
    b"EstacaoCodigo;PeriodoValidadeInicio;PeriodoValidadeFim;CotaMaxima;CotaMinima;CoefA;CoefH0;"
    b"CoefN;TabelaVazao\n1;01/02/2020;;9;1;2;0;1,5\n1;41545;43131;9;1;;;;1|2;3|4\n",
    b"Estacao: 12345\nData Hora;Nivel_Sensor(cm);Chuva(mm)\n14/11/2023 11:15:00;95;0.2\n",
    b"CODIGO (WMO):;A1\nData;Hora UTC;PRECIPITACAO TOTAL, HORARIO (mm)\n2021/01/01;0100 UTC;,2\n",
    b"codEstacao;latitude;longitude;datahora;valorMedida\n1A;-10,8;-37,0;2022-04-01 00:20;0,2\n",
    b"  1 1931" + b"   178" * 12 + b"\n  1 1932" + b"    00" * 12,
    b"id_reservatorio;din_instante;val_vazaonatural\nA;2021-04-01;500\n",
    b"monitoring_location_id,parameter_code,statistic_id,time,value\nUSGS-1,60,3,2021-04-03,18\n",
    b"<TimeSeries><timeZone>1.0</timeZone><series><header><type>mean</type><locationId>A"
    b'</locationId><parameterId>Q</parameterId></header><event date="2013-06-11" time="00:00:00" '
    b'value="1"/><event date="2013-06-12" time="00:00:00" value="2"/></series></TimeSeries>',
    zipped({"a.csv": "station,date,value\nA,2020-01,1\n"}),
]
SPLICES = st.binary(max_size=4) | st.sampled_from(
    [*(bytes([byte]) for byte in b'\n\t;,"-/.(0#'), b"", b"1e999", b"nan", b"99999", "²".encode()]
)


@settings(max_examples=600)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), SPLICES), min_size=1, max_size=4),
)
def test_damaged_bytes_give_sound_readings_or_an_input_error(content, edits):
    for where, removed, added in edits:
        at = int(where * len(content))
        content = content[:at] + added + content[at + removed :]
    with contextlib.suppress(InputError):
        assert any(read_stations(content, "file"))
    with contextlib.suppress(InputError):
        for reading in parse(content).readings:
            length = calendar.monthrange(reading.month.year, reading.month.month)[1]
            assert all(
                part is None or len(part) == length for part in (reading.days, reading.statuses)
            )
            assert all(
                n is None or math.isfinite(n) for n in (reading.figure, *(reading.days or ()))
            )


def test_the_readers_load_without_pandas():
    check = "import sys, hydromon.readers; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_real_files_give_the_independently_computed_values(reference_data):
    folder = reference_data / "files"
    rows = list(csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines()))
    assert rows
    for (name, flags), expected in groupby(rows, lambda row: (row["file"], row["options"].split())):
        options = dict(zip((flag[2:] for flag in flags[::2]), flags[1::2], strict=True))
        found = values(parse((folder / name).read_bytes(), **options))
        for row in expected:
            value = found[row["station"], row["variable"], row["month"]]
            assert value == pytest.approx(float(row["value"]), abs=0.001), row


@pytest.mark.parametrize(
    ("name", "variables", "skipped"),
    [
        ("02447049_Chuva.zip", {"rain"}, 0),
        ("Medicoes_convencionais.zip", {"flow", "stage", "turbidity"}, 2),
        ("teste.zip", {"rain"}, 1),
    ],
)
def test_real_zips(reference_data, name, variables, skipped):
    parsed = parse((reference_data / "files/hidroweb_zip" / name).read_bytes())
    assert ({key[1] for key in values(parsed)}, len(parsed.skipped)) == (variables, skipped)


def test_real_quirks(reference_data):
    def month(name, *key):
        return settled(parse((reference_data / "files" / name).read_bytes()))[key]

    twice = month("hidroweb_gen2/vazoes_C_37340000.csv", "37340000", "flow", "2019-06")
    assert twice.doubt == "duplicate-month"
    assert month("hidroweb_gen3/48000_Chuvas.txt", "00048000", "rain", "2007-12").value == 8.4
    accumulated = month("hidroweb_gen3/48000_Chuvas.txt", "00048000", "rain", "1989-02")
    assert accumulated.value == pytest.approx(666.4)
    assert (
        month("hidroweb_gen3/Icana_Tunui_8168000_Chuvas.csv", "08168000", "rain", "1999-07") is None
    )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("60810000_Vazoes.csv", "line 17: .*do not line up"),
        ("vazoes_C_13700000.csv", "no values"),
        ("Icana_Assuncao_14230000_ResumoDescarga.csv", "field gaugings"),
    ],
)
def test_real_files_that_cannot_be_used(reference_data, name, message):
    with pytest.raises(InputError, match=message):
        parse((reference_data / "files/hidroweb_odd" / name).read_bytes())
