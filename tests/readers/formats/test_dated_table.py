import csv
import io
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.errors import InputError
from hydromon.readers import read
from hydromon.resources import shipped
from tests.support.reading import by_month, parse, settled, told, values

CLEAN = "station,date,value\nSão José,2020-01,1234.5\nSão José,2020-02,7\n"
EXPECTED = {("São José", "flow", "2020-01"): 1234.5, ("São José", "flow", "2020-02"): 7.0}


def daily(heading, month, numbers):
    rows = [f"A,{month}-{day:02},{number}" for day, number in enumerate(numbers, 1)]
    return "\n".join([f"station,date,{heading}", *rows])


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.encode().replace("ã".encode(), b"\xe3", 1),
        CLEAN.encode().decode("cp1252"),
        CLEAN.replace("ã", "a\u0303").replace(" ", "\xa0"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n") + ",,,\n\n  \n",
        CLEAN.replace(",", " | "),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "```csv\n" + CLEAN + "```\n",
        "Relatório mensal\nData:,03/04/2021\n\n" + CLEAN + "Total,,1241.5\nFonte: ANA, 2021\n",
        "# exported by hand\n" + CLEAN + "# São José,2020-03,9\n",
        CLEAN.replace("1234.5\n", "1234.5\nstation,date,value\n"),
        '"VALOR"\t"MÊS"\t"ESTAÇÃO"\n"1.234,5"\t"jan/2020"\t"São José"\n"7"\t"fev/2020"\t"São José"',
        "Posto;Ano;Mês;Vazão;Obs\nSão José;2020;1;1 234,5;cheia\nSão José;2020;Fevereiro;7;",
        ",station,date,value\n0,São José,2020-01-31,1234.5\n1,São José,2020-02-29,7\n",
        "Data;São José;Média\n01/01/2020;1234,5;1\n01/02/2020;7;1\nMédia;620,75;1",
        CLEAN.replace("station", "ID"),
        "id,nome,data,valor\n1,São José,2020-01,1234.5\n2,São José,2020-02,7",
        ",São José\n2020-01,1234.5\n2020-02,7",
    ],
)
def test_however_a_table_is_saved_it_reads_the_same(content):
    assert values(parse(content)) == EXPECTED


@given(
    cells=st.dictionaries(
        st.tuples(st.sampled_from(["6", "02177000", "Três Marias", "a;b"]), st.integers(0, 900)),
        st.integers(-90_000, 10**9).map(lambda hundredths: hundredths / 100),
        min_size=1,
    ),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ",")]),
    spelling=st.sampled_from(["%Y-%m", "%m/%Y", "01/%m/%Y", "%Y-%m-01", "%b %Y", "%Y%m"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    wide=st.booleans(),
)
def test_any_table_written_any_way_reads_back(
    cells, separator, marks, spelling, encoding, quoting, wide
):
    dated = {(code, date(1950 + n // 12, n % 12 + 1, 1)): v for (code, n), v in cells.items()}
    swap = str.maketrans({",": marks[0], ".": marks[1]})
    texts = {key: f"{value:,.2f}".translate(swap) for key, value in dated.items()}
    codes, months = (sorted(set(part)) for part in zip(*dated, strict=True))
    rows = [["Estação", "Data", "Valor"]]
    rows += [[code, month.strftime(spelling), text] for (code, month), text in texts.items()]
    if wide:
        rows = [["Data", *codes]]
        rows += [[m.strftime(spelling), *(texts.get((c, m), "") for c in codes)] for m in months]
    file = io.StringIO()
    csv.writer(file, delimiter=separator, quoting=quoting).writerows(rows)
    expected = {(code, "flow", f"{month:%Y-%m}"): value for (code, month), value in dated.items()}
    assert values(parse(file.getvalue().encode(encoding))) == expected


def test_the_shipped_rivers_read_as_pandas_reads_them(rivers, as_published, test_data):
    for path, table in (
        (shipped("data") / "ana.csv", rivers),
        (test_data / "ana_as_published.tsv", as_published),
    ):
        parsed = read(path.read_bytes(), path.name)
        cells = table.stack().dropna().items()
        assert values(parsed) == {(code, "flow", str(month)): v for (month, code), v in cells}
        assert "flow was assumed" in told(parsed)


@pytest.mark.parametrize(
    ("top", "options", "variable", "value"),
    [
        ("Data;Vazão (l/s)", {}, "flow", 0.002),
        ("Data;vazao_m3s", {}, "flow", 2),
        ("Data;VazaoMedia", {}, "flow", 2),
        ("date;Discharge [ft³/s]", {}, "flow", 0.056633693184),
        ("Data;chuva_mm", {}, "rain", 2),
        ("Data;Precipitação total", {}, "rain", 2),
        ("Data;cota (m)", {}, "stage", 200),
        ("Data;Nível d'água", {}, "stage", 2),
        ("Data;H (m)", {}, "stage", 200),
        ("Data;Turbidez (NTU)", {}, "turbidity", 2),
        ("Data;Valor (mm)", {}, "rain", 2),
        ("Data;Valor", {"unit": "L/s"}, "flow", 0.002),
        ("Data;Valor", {"variable": "stage", "unit": "mm"}, "stage", 0.2),
        ("Data;Vazão (m³/s)", {"variable": "flow", "unit": "m3/s"}, "flow", 2),
        ("Data;Vazão\n;l/s", {}, "flow", 0.002),
        ("Médias mensais do rio Doce (l/s)\nData;Valor", {}, "flow", 0.002),
        ("Chuvas de 2020\nData;Valor", {}, "rain", 2),
        ("Cota do zero: 450 m\nAltitude (m)\nData;Cota", {}, "stage", 2),
        ("Nível de consistência: bruto\nData;Valor", {}, "flow", 2),
        ("Fazenda Boa Chuva\nData;Valor", {"variable": "flow"}, "flow", 2),
    ],
)
def test_headings_titles_and_options_give_variable_and_unit(top, options, variable, value):
    parsed = parse(f"{top}\n2020-01;2", station="A", **options)
    assert values(parsed) == {("A", variable, "2020-01"): pytest.approx(value)}


def test_a_table_may_hold_several_variables_and_says_what_it_left():
    parsed = parse("Código;Estação;Data;Vazão;Vazão máxima;Cota (m);pH\n6;Furnas;2020-01;5;9;1,1;7")
    assert values(parsed) == {("6", "flow", "2020-01"): 5, ("6", "stage", "2020-01"): 110}
    assert parsed.stations["6"].name == "Furnas"
    assert "'Vazão máxima' was not read" in told(parsed)


def test_wide_headings_may_carry_names_variables_and_units():
    parsed = parse("Mês;Furnas (6) (l/s);Chuva Rio do Peixe;48000 - Soure\n2020-01;1000;2;3")
    assert {key[:2]: value for key, value in values(parsed).items()} == {
        ("6", "flow"): 1,
        ("Rio do Peixe", "rain"): 2,
        ("48000", "flow"): 3,
    }


@pytest.mark.parametrize("again", ["Data;Vazão\n", ""])
def test_stacked_tables_take_their_stations_from_their_titles(again):
    content = f"Estação: 111\nData;Vazão\n2020-01;1\n\nEstação: 222\n{again}2020-01;2"
    assert values(parse(content)) == {("111", "flow", "2020-01"): 1, ("222", "flow", "2020-01"): 2}


def test_our_own_export_reads_back_without_its_filled_and_bad_rows():
    parsed = parse(
        "station,variable,month,value,origin,quality,test\n"
        "'=1+1,stage,2020-01,-3.125,observed,good,\n"
        "'=1+1,stage,2020-02,4,filled,good,\n"
        "B,rain,2020-01,-5,observed,bad,bounds\n"
        "B,rain,2020-02,900,observed,suspect,spike\n"
    )
    assert values(parsed) == {("=1+1", "stage", "2020-01"): -3.125, ("B", "rain", "2020-02"): 900}
    assert "line 3: a filled or bad value was left out (on 2 lines" in told(parsed)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "the file is empty"),
        ("station,date,value\n", {}, "has no values"),
        ("station,date,value\nA,2020-01,NA", {}, "has no values"),
        ("A,2020-01,1\nA,2020-02,2", {}, "line 1: the table has no header"),
        ("Dear all,\nhere it is", {}, "no header of a known format"),
        ("date,value\n2020-01,1", {}, "line 1: .* give --station"),
        (CLEAN, {"station": "B"}, "line 2: .* but --station says B"),
        ("date,111,222\n2020-01,1,2", {"station": "111"}, "says station 222"),
        ("station,date,chuva\nA,2020-01,1", {"variable": "flow"}, "says rain, but --variable"),
        ("station,date,vazão (l/s)\nA,2020-01,1", {"unit": "m3/s"}, "says l/s, but --unit"),
        ("station,date,vazão (m³/h)\nA,2020-01,1", {}, "'m3/h' is not a unit of flow"),
        ("station,date,vazão (baldes)\nA,2020-01,1", {}, "'baldes' is not a unit of flow"),
        (CLEAN, {"variable": "rain", "unit": "l/s"}, "not a unit of rain"),
        ("station,date,flow (1000 m³/s)\nA,2020-01,1", {}, "'1000 m3/s' is not a unit"),
        ("rio,date,flow\nDoce,2020-01,1\nPardo,2020-02,2", {"station": "A"}, "says station Doce"),
        (CLEAN, {"variable": "wind"}, "unknown variable"),
        (CLEAN, {"decimal": "dot"}, "--decimal is comma or point"),
        ("station,date,salinity\nA,2020-01,1", {}, "give --variable"),
        ("station,date,vazão afluente,vazão defluente\nA,2020-01,1,2", {}, "same series"),
        ("date,A,A\n2020-01,1,2", {}, "same series"),
        (",Vazão,Chuva\ndate,A,B\n2020-01,1,2", {}, "several variables"),
        ("station,model,origin,month,lead,mean\nA,ssa,2020-01,2020-02,1,5", {}, "forecasts"),
        ('station,date,value,obs\nA,2020-01,1,"x\nA,2020-02,2,\n', {}, "line 2: a quotation"),
    ],
)
def test_a_table_that_cannot_be_used_is_refused_with_its_cause(content, options, message):
    with pytest.raises(InputError, match=message):
        parse(content, **options)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,2020-03,abc", "'abc' is not a number"),
        ("A,2020-03,inf", "'inf' is not a number"),
        ("A,2020-03,1e999", "too large"),
        ("A,2020-03,12,5", "more cells than the header"),
        ("A;2020-03;12", "date is missing"),
        ("A,,12", "date is missing"),
        ("A,2020-13,12", "not a date"),
        ("A,soon,12", "not a date"),
        ("São José,soon,high", "not a date"),
        ("A,2020-02-30,12", "has no day 30"),
        ("A,1492-10,12", "year 1492"),
        ("A,2201-01,12", "year 2201"),
        (",2020-03,12", "code is empty"),
        ('"5,69945E+07",2020-03,12', "rounded by a spreadsheet"),
    ],
)
def test_a_bad_row_is_a_problem_on_its_line_and_costs_no_other(row, cause):
    parsed = parse(f"{CLEAN}\n{row}\n")
    [problem] = parsed.problems
    assert str(problem).startswith("file, line 5: ")
    assert cause in str(problem.cause)
    assert len(parsed.readings) == 2


def test_an_impossible_day_in_a_monthly_table_is_a_problem():
    rows = "".join(f"A,2020-{month:02}-30,1\n" for month in range(1, 6))
    [problem] = parse(f"station,date,value\n{rows}").problems
    assert (problem.line, str(problem.cause)[:21]) == (3, "2020-02 has no day 30")


def test_markers_are_gaps_but_a_negative_flow_is_kept():
    cells = ["-999", "-9999.0", "NA", "n/d", "-", "nan", "#DIV/0!", "Eqp", "", "-5", "0"]
    rows = "".join(f"2020-{month:02},{cell}\n" for month, cell in enumerate(cells, 1))
    assert by_month(f"date,A\n{rows}") == {"2020-10": -5, "2020-11": 0}


def test_days_make_a_mean_or_a_total():
    assert by_month(daily("flow", "2021-04", range(1, 31))) == {"2021-04": 15.5}
    assert by_month(daily("rain", "2021-04", range(1, 31))) == {"2021-04": 465}
    assert values(parse(daily("rain", "2021-04", [1] * 29 + ["NA"]))) == {}


def test_a_value_on_31_april_is_ignored():
    parsed = parse(daily("rain", "2021-04", [1] * 31))
    assert list(values(parsed).values()) == [30]
    assert "line 32" in told(parsed)


def test_a_table_may_mix_daily_and_monthly_series():
    monthly = "".join(f"\nB,2021-0{month}-01,{month}" for month in (1, 2, 3))
    found = values(parse(daily("flow", "2021-04", [5] * 30) + monthly + "\nC,2021-04-01,9"))
    assert {key[0] for key in found} == {"A", "B"}
    assert found["B", "flow", "2021-02"] == 2


def test_a_lone_first_of_the_month_is_a_day_only_where_the_heading_says_so():
    assert parse("date,A\n2020-03-01,5").readings[0].figure == 5
    assert parse("day,A\n2020-03-01,5").readings[0].days[:2] == (5, None)


def test_samples_are_averaged_however_few():
    content = "date,turbidity\n2020-01-07,1\n2020-01-07,2\n2020-01-20,9"
    assert by_month(content, station="A") == {"2020-01": 4}


@pytest.mark.parametrize(
    ("content", "value", "doubt"),
    [
        ("station,date,value\nA,2021-04,1\nA,2021-04,1", 1, None),
        ("station,date,value\nA,2021-04,1\nA,2021-04,2", 2, "duplicate-month"),
        (daily("rain", "2021-04", [1] * 30) + "\nA,2021-04-09,1", 30, None),
        (daily("rain", "2021-04", [1] * 30) + "\nA,2021-04-09,5", 34, "duplicate-month"),
        ("station,date,consistência,value\nA,2021-04,2,1\nA,2021-04,1,2", 1, None),
    ],
)
def test_a_date_given_twice_is_suspect_only_if_it_differs(content, value, doubt):
    [month] = settled(parse(content)).values()
    assert (month.value, month.doubt) == (value, doubt)
