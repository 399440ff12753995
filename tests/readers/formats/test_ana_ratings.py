"""Rating curves, from HidroWeb's files and ANA's service."""

from datetime import date

import pytest

from hydromon.errors import InputError
from hydromon.ratings import Segment
from tests.support.ana_server import envelope
from tests.support.reading import parse, told, workbook, zipped

HEADER = (
    "EstacaoCodigo;NivelConsistencia;PeriodoValidadeInicio;PeriodoValidadeFim;CotaMaxima;"
    "CotaMinima;TipoCurva;NumeroCurva;TipoEquacao;CoefA;CoefH0;CoefN;CoefA0;CoefA1;CoefA2;CoefA3;"
    "TabelaPassoCota"
)
SPAN = "48000;2;01/02/2018;05/12/2021"
POWER = f"{SPAN};650;80;1;01/;1;20,5;-0,25;1,619;;;;;1"
SEGMENT = Segment(
    "00048000", 2, date(2018, 2, 1), date(2021, 12, 5), 80, 650, "power", (20.5, -0.25, 1.619)
)


def curves(*rows, header=HEADER + ";TabelaVazao"):
    return "\n".join(["TipoCurva: 1 = Equação, 2 = Tabela", "", header, *rows])


@pytest.mark.parametrize(
    "content",
    [
        "//" + curves(POWER + ";", header=f"//{HEADER};"),
        curves(POWER.replace(SPAN, "48000;2;43132;44535") + ";" * 5000, header=HEADER),
        curves(f'{SPAN};"650,0";"80,0";1;01/;1;"20,5";"-0,25";"1,619";;;;;;', "Fonte: ANA"),
        zipped({"a.zip": zipped({"a.csv": curves(POWER)})}),
        workbook({"a": [HEADER.split(";"), [48000, 2, 43132, 44535, *POWER.split(";")[4:]]]}),
    ],
    ids=["gen1", "gen2", "gen3", "zip", "workbook"],
)
def test_a_power_law_in_every_generation(content):
    parsed = parse(content)
    assert (parsed.ratings, parsed.problems) == ([SEGMENT], [])


@pytest.mark.parametrize("table", ['"30,5|90,0;19|80,0;42|100,0"', "19|80;30,5|90;42|100;|110;;"])
def test_a_table_is_put_in_order_of_stage(table):
    [segment] = parse(curves(f"{SPAN};;80;2;01/;;;;;;;;;10;{table}")).ratings
    assert (segment.kind, segment.highest) == ("table", 100)
    assert segment.numbers == (80, 19, 90, 30.5, 100, 42)


def test_a_table_may_keep_its_commas_where_the_other_cells_have_points():
    table = f'{SPAN};90;80;2;01/;;;;;;;;;10;"19|80,0;30,5|90,0"'
    ratings = parse(curves(POWER.replace(",", "."), table)).ratings
    assert [each.numbers for each in ratings] == [SEGMENT.numbers, (80, 19, 90, 30.5)]


def test_a_polynomial_has_as_many_terms_as_its_type_says():
    [segment] = parse(curves(f"{SPAN};650;80;1;01/;3;;;;-1,5;0;3;9;1")).ratings
    assert (segment.kind, segment.numbers) == ("polynomial", (-1.5, 0, 3))


@pytest.mark.parametrize("end", ["", "31/12/9999", "2999-12-31 00:00:00.0", "2958465"])
def test_an_open_end_of_validity(end):
    assert parse(curves(POWER.replace("05/12/2021", end))).ratings[0].last_day == date.max


def test_a_saved_reply():
    item = {
        "Coef_a": "20.5",
        "Coef_h0": "-0.25",
        "Coef_n": "1.619",
        "Coefa_0": None,
        "Cota_Maxima": "650.0",
        "Cota_Minima": "80.0",
        "Nivel_Consistencia": "2",
        "Periodo_Validade_Fim": "2021-12-05 00:00:00.0",
        "Periodo_Validade_Inicio": "2018-02-01 00:00:00.0",
        "Tipo_Curva": "1",
        "Tipo_Equacao": "1",
        "codigoestacao": "48000",
    }
    parsed = parse(envelope([item, item | {"Tipo_Curva": "2"}]))
    assert parsed.ratings == [SEGMENT]
    assert "item 2: a segment of a rating curve has no numbers" in told(parsed)


@pytest.mark.parametrize("rest", ["650;80;1;01/;1;;;", "650;80;2;01/;;;;", ";;1;01/;1;2;0;2"])
def test_an_empty_segment_is_left_out_with_a_note(rest):
    parsed = parse(curves(POWER, f"{SPAN};{rest};;;;;1"))
    assert (parsed.ratings, parsed.problems) == ([SEGMENT], [])
    assert "line 5: a segment" in told(parsed)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (POWER.replace("650;80", "80;650"), "lowest stage is above"),
        (POWER.replace("2021", "2017"), "ends before it starts"),
        (POWER.replace("05/12", "31/04"), "not a date in the calendar"),
        (POWER.replace("-0,25", ""), "has no CoefH0"),
        (POWER.replace("20,5", "-20,5"), "above zero"),
        (POWER.replace("01/;1", "01/;7"), "TipoEquacao is '7'"),
        (f"{SPAN};650;80;2;01/;;;;;;;;;10;19|80;30", "'30' does not fit"),
        (f"{SPAN};650;80;2;01/;;;;;;;;;10;19|80;30|80", "does not fit"),
        (f"{SPAN};650;80;2;01/;;;;;;;;;10;19|80", "two stages or more"),
    ],
)
def test_a_malformed_segment_is_a_bad_row(row, cause):
    with pytest.raises(InputError, match=f"line 4: .*{cause}"):
        parse(curves(row))


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("rating/66260001_CurvaDescarga.txt", 24, (90.8343, 0.3, 1.4938)),
        ("rating/Tiquie_Cunuri_14310000_CurvaDescarga.csv", 12, (20.4688, 1.15, 1.592)),
        ("hidroweb_zip/Medicoes_convencionais.zip", 19, (20.9216, 1.8, 1.619)),
    ],
)
def test_real_curves(reference_data, name, count, first):
    parsed = parse((reference_data / "files" / name).read_bytes())
    assert (len(parsed.ratings), parsed.ratings[0].numbers, parsed.problems) == (count, first, [])
