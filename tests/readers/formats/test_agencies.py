"""USGS and GRDC files, and the saved replies of ANA's services."""

import json

import pytest

from hydromon.errors import InputError
from hydromon.station import Station
from tests.support.ana_server import envelope, month_item
from tests.support.reading import by_month, parse, values

CUBIC_FOOT = 0.028316846592
GRDC_TOP = """# Title:  GRDC STATION DATA FILE
# Field delimiter:  ;
# GRDC-No.:  3629000
# River:  AMAZONAS
# Station:  ÓBIDOS
# Latitude (DD):  -1.947
# Catchment area (km²):  -999.0
# Data Set Content:  MEAN {} DISCHARGE
# Unit of measure:  m³/s
# DATA
"""


def rdb(site, cells, columns="7_00060_00003\t7_00060_00003_cd"):
    rows = "".join(f"USGS\t{site}\t2021-02-{day:02}\t{cell}\n" for day, cell in enumerate(cells, 1))
    header = f"agency_cd\tsite_no\tdatetime\t{columns}\n5s\t15s\t20d\t14n\t10s\n"
    return f"#\n#    USGS {site} SENECA CREEK, MD\n{header}{rows}"


def soap(item):
    fields = "".join(f"<{name}>{value}</{name}>" for name, value in item.items())
    return f'<DataTable xmlns="http://MRCS/"><SerieHistorica>{fields}</SerieHistorica></DataTable>'


def test_rdb_flows_are_converted_and_keep_their_qualifiers():
    parsed = parse(rdb("02177000", ["Eqp\tP", "\t", "1.000\tA:e", *["1\tA"] * 25]))
    assert values(parsed) == {("02177000", "flow", "2021-02"): pytest.approx(CUBIC_FOOT)}
    assert parsed.readings[0].statuses[:4] == ("P", "", "A:e", "A")
    assert parsed.stations == {"02177000": Station("02177000", name="SENECA CREEK, MD")}


def test_each_rdb_site_has_its_own_columns():
    columns = "1_00060_00001\t2_00065_00003\t3_00060_00003"
    content = rdb("01491000", ["1\tA"] * 28) + rdb("01645000", ["9\t9\t2"] * 28, columns)
    found = values(parse(content + rdb("01000000", ["5"] * 28, "1_00010_00003")))
    by_site = {site: value for (site, _, _), value in found.items()}
    assert by_site == pytest.approx({"01491000": CUBIC_FOOT, "01645000": 2 * CUBIC_FOOT})


def test_an_rdb_date_is_always_a_day():
    assert values(parse(rdb("02177000", ["5\tP"]))) == {}


def test_grdc_daily():
    rows = [f"2021-02-{day:02};--:--;  {-999 if day < 3 else 123}.000" for day in range(1, 29)]
    content = GRDC_TOP.format("DAILY") + "YYYY-MM-DD;hh:mm; Value\n" + "\r\n".join(rows)
    parsed = parse(content.encode("latin-1"))
    assert values(parsed) == {("3629000", "flow", "2021-02"): 123}
    assert parsed.stations["3629000"] == Station("3629000", "ÓBIDOS", "AMAZONAS", latitude=-1.947)


@pytest.mark.parametrize("day", ["01", "00"])
def test_grdc_monthly_prefers_the_calculated_value(day):
    content = GRDC_TOP.format("MONTHLY") + (
        "YYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"
        f"1951-01-{day};--:--;      2.030;   -999.000;   0\n"
        f"1951-02-{day};--:--;      1.680;      0.000; 100\n"
        f"1951-03-{day};--:--;   -999.000;   -999.000;   0\n"
    )
    assert by_month(content) == {"1951-01": 2.03, "1951-02": 0}


def test_grdc_monthly_needs_enough_days_behind_a_calculated_value():
    content = GRDC_TOP.format("MONTHLY") + (
        "YYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"
        "1951-01-01;--:--;      2.000;      5.000;  79\n"
        "1951-02-01;--:--;      2.000;      5.000;  80\n"
        "1951-03-01;--:--;   -999.000;      5.000;  10\n"
        "1951-04-01;--:--;      2.000;      5.000;  99\n"
    )
    assert by_month(content) == {"1951-01": 2, "1951-02": 5, "1951-04": 5}
    assert {reading.statuses for reading in parse(content).readings} == {None}


def test_only_grdcs_advice_against_a_day_is_a_doubt():
    rows = [f"2021-02-0{day};--:--;1.0;-999;{flag}" for day, flag in enumerate((99, 3, -999), 1)]
    content = GRDC_TOP.format("DAILY") + "YYYY-MM-DD;hh:mm;Original;Calculated;Flag\n"
    assert parse(content + "\n".join(rows)).readings[0].statuses[:3] == ("bad", "", "")


def test_a_json_reply_or_its_items_alone():
    items = [month_item("48000", "rain", "2021-02", 1.125, level=level) for level in (2, 1)]
    for content in (envelope(items), json.dumps(items, indent=2)):
        assert by_month(content) == {"2021-02": 31.5}
        assert [reading.level for reading in parse(content).readings] == [2, 1]


def test_a_bad_item_is_cited_by_its_number():
    items = [month_item("48000", "flow", "2021-02", value) for value in (1, "high")]
    assert str(parse(envelope(items)).problems[0]).startswith("file, item 2: 'high'")


def test_an_xml_reply_may_leave_out_its_empty_days():
    item = {"EstacaoCodigo": 48000, "NivelConsistencia": 2, "DataHora": "2021-02-01 00:00:00"}
    assert by_month(soap(item | {f"Cota{d:02}": 7 for d in range(3, 29)})) == {"2021-02": 7}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (rdb("02177000", ["5"], "1_00010_00003"), "no daily mean flow"),
        (rdb("02177000", []), "RDB file has no values"),
        (GRDC_TOP.format("DAILY"), "GRDC file has no values"),
        (GRDC_TOP.format("LONG-TERM") + "MM;LQ;MQ\n01;1;2", "statistics"),
        (envelope(None, 406, "Parâmetro inválido"), "no values, and says 'Parâmetro inválido'"),
        (envelope([{"Estacao_Nome": "SOURE"}]), "not a series"),
        (envelope([])[:-1], "broken or cut short"),
        ('{"a": 1}', "not a series"),
        ('{"items":' * 5000, "nested too deep"),
        (soap({})[:-3], "broken or cut short"),
        ("<DataTable><Error>Sem dados</Error></DataTable>", "no values"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><DataTable>&b;</DataTable>', "declares entities"),
        ("<html><table></table></html>", "web page"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        parse(content)
