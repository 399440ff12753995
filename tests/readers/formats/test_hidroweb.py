from datetime import date
from statistics import fmean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.errors import InputError
from tests.support.reading import (
    Value,
    by_month,
    hidroweb,
    hidroweb_header,
    hidroweb_row,
    parse,
    settled,
    told,
    values,
    workbook,
)

APRIL, MAY = "01/04/2020", "01/05/2020"
TWO_MONTHS = [hidroweb_row(APRIL, [1.125] * 30), hidroweb_row(MAY, [2.0] * 31)]
THREE_MONTHS = [*TWO_MONTHS, hidroweb_row("01/06/2020", [3.0] * 30)]


def april(*rows, prefix="Vazao"):
    [month] = settled(parse(hidroweb(rows, prefix))).values()
    return month


@given(
    days=st.lists(st.integers(0, 800_000).map(lambda n: n / 1000), min_size=29, max_size=29),
    generation=st.sampled_from([1, 2, 3]),
    spelling=st.sampled_from(["01/02/2020", "2020-02-01", "02/2020"]),
    kind=st.sampled_from(
        [("Vazao", "flow", fmean), ("Cota", "stage", fmean), ("Chuva", "rain", sum)]
    ),
    resaved=st.sampled_from(
        [
            bytes,
            bytes.upper,
            lambda content: content.replace(b",", b"."),
            lambda content: content.replace(b"\n", b"\r\n"),
            lambda content: content.replace(b";", b"\t"),
            lambda content: content.decode("latin-1").encode("utf-8-sig"),
        ]
    ),
)
def test_every_generation_reads_the_same(days, generation, spelling, kind, resaved):
    prefix, variable, aggregate = kind
    days = [round(day * 100 - 50, 1) for day in days] if variable == "stage" else days
    content = resaved(hidroweb([hidroweb_row(spelling, days)], prefix, generation))
    expected = {("00048000", variable, "2020-02"): pytest.approx(aggregate(days), abs=1e-6)}
    assert values(parse(content)) == expected


def test_a_reading_keeps_days_codes_figure_level_and_line():
    row = hidroweb_row(APRIL, [None, *[2.0] * 29, 99.0], level=2, figure=2, statuses={2: 7})
    [reading] = parse(hidroweb([row], generation=1)).readings
    assert (reading.month, reading.figure, reading.level) == (date(2020, 4, 1), 2, 2)
    assert reading.days == (None, *[2.0] * 29)
    assert reading.statuses == ("0", "7", *["1"] * 28)
    assert reading.line == 5


def test_it_may_be_saved_as_a_workbook_or_pasted_under_another():
    expected = {"2020-04": 1.125, "2020-05": 2}
    assert by_month(workbook({"a": [["ANA"], hidroweb_header(), *TWO_MONTHS]})) == expected
    assert by_month(hidroweb(TWO_MONTHS[:1]) + hidroweb(TWO_MONTHS[1:], generation=3)) == expected


def test_daily_means_win_over_readings_by_the_hour():
    morning = hidroweb_row(APRIL, [10.0] * 30, hour="07:00")
    evening = hidroweb_row(APRIL, [20.0] * 15, hour="17:00")
    assert april(morning, hidroweb_row(APRIL, [-3.0] * 30), evening, prefix="Cota") == Value(-3)
    assert april(morning, evening, prefix="Cota") == Value(12.5)
    assert april(morning, hidroweb_row(APRIL, []), evening, prefix="Cota") == Value(12.5)


def test_an_empty_reviewed_month_is_kept_so_that_the_raw_one_is_suspect():
    assert april(hidroweb_row(APRIL, [], level=2), TWO_MONTHS[0]) == Value(1.125, "raw-only")


def test_a_figure_stands_alone_but_yields_to_its_days():
    assert april(hidroweb_row(APRIL, [], figure=8.4), prefix="Chuva") == Value(8.4)
    parsed = parse(hidroweb([hidroweb_row(f"01/0{m}/2020", [5.0] * 31, figure=9) for m in (3, 5)]))
    assert set(values(parsed).values()) == {5}
    assert told(parsed).endswith(
        "5: the month's own figure contradicts its days, which win (on 2 lines in all)"
    )


def test_a_month_twice_is_kept_twice_and_told():
    parsed = parse(hidroweb([TWO_MONTHS[0], hidroweb_row(APRIL, [0.0] * 30)]))
    assert len(parsed.readings) == 2
    assert "line 6: a month comes twice" in told(parsed)


@pytest.mark.parametrize(
    "damage",
    [
        lambda row: row[:20],
        lambda row: row[:10] + row[11:],
        lambda row: [*row[:10], 1, *row[10:]],
        lambda row: [*row[:10], "x1", *row[11:]],
        lambda row: [row[0], 3, *row[2:]],
        lambda row: [*row[:2], "01/13/2020", *row[3:]],
    ],
)
@pytest.mark.parametrize("generation", [2, 3])
def test_a_damaged_row_is_a_problem_on_its_line(damage, generation):
    rows = [*THREE_MONTHS, hidroweb_row("01/07/2021", [1.0] * 31)]
    rows[2] = damage(rows[2])
    parsed = parse(hidroweb(rows, generation=generation))
    assert ([problem.line for problem in parsed.problems], len(parsed.readings)) == ([7], 3)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            hidroweb(TWO_MONTHS).replace(b"Hora;MediaDiaria;", b""),
            {},
            "line 5: .* header on line 4",
        ),
        (hidroweb(TWO_MONTHS).replace(b"Vazao17;", b"Vazao;"), {}, "line 4: .* no Vazao17"),
        (hidroweb([]), {}, "flow file has no values"),
        (hidroweb([hidroweb_row(APRIL, [])]), {}, "flow file has no values"),
        (hidroweb([hidroweb_row("2020-01-04", [1.0] * 30)]), {}, "swapped"),
        (hidroweb(TWO_MONTHS), {"station": "123"}, "says station 00048000"),
        (hidroweb(TWO_MONTHS), {"variable": "rain"}, "says flow"),
        (hidroweb(TWO_MONTHS), {"unit": "l/s"}, "says m3/s"),
        ("EstacaoCodigo;NivelConsistencia;Data;Cota;Vazao;AreaMolhada\n", {}, "field gaugings"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, options, message):
    with pytest.raises(InputError, match=message):
        parse(content, **options)


def test_options_that_agree_are_accepted():
    parsed = parse(hidroweb(TWO_MONTHS), station="48000", variable="flow", unit="m³/s")
    assert {reading.station for reading in parsed.readings} == {"00048000"}


@pytest.mark.parametrize(
    ("heading", "statuses"),
    [
        ("ParametroProfundidadeQualAgua001Status;b;c;d;e;", "1;1;1;1;{};"),
        ("ParametroProfundidade;QualAguaStatus do 1 ao 147", '"\'1;1;1;1;{}"'),
    ],
)
def test_turbidity_is_the_mean_of_its_samples(heading, statuses):
    header = f"EstacaoCodigo;NivelConsistencia;Data;NumMedicao;Turbidez;{heading}"
    samples = [("03", "1,5", 1), ("03", "2,5", 1), ("03", "", 0), ("09", "8", 2)]
    rows = [f"48000;1;{d}/02/2020;1;{v};;{statuses.format(code)}" for d, v, code in samples]
    parsed = parse("\n".join([header, *rows]))
    assert values(parsed) == {("00048000", "turbidity", "2020-02"): 4}
    [reading] = parsed.readings
    assert (reading.days[2], reading.statuses[2], reading.statuses[8]) == (2, "1", "2")
    assert "line 5: a sample below the limit" in told(parsed)


@pytest.mark.parametrize("days", [[1.0] * 25, []])
@pytest.mark.parametrize("hours", [[""], ["07:00", "17:00"], ["", "07:00"]])
def test_empty_days_keep_their_statuses(days, hours):
    flooded = hidroweb_row(APRIL, days, hour=hours[0], statuses={30: 5.0})
    others = [hidroweb_row(APRIL, days, hour=hour) for hour in hours[1:]]
    april = parse(hidroweb([flooded, *others, hidroweb_row("01/05/2020", [1.0])])).readings[0]
    assert april.statuses[28:] == ("0", "5")


@pytest.mark.parametrize("hour", ["", "07:00"])
@pytest.mark.parametrize(("days", "doubted"), [([], True), ([2.0] * 30, False)])
def test_a_doubtful_figure_counts_where_there_are_no_days(hour, days, doubted):
    content = hidroweb([[*hidroweb_row(APRIL, days, figure=2.0, hour=hour), 3]])
    [april] = parse(content.replace(b"Vazao31Status", b"Vazao31Status;MediaStatus")).readings
    assert (april.statuses == ("suspect",)) == doubted
