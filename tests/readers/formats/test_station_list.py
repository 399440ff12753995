import re

import pytest

from hydromon.errors import InputError
from hydromon.readers import read_stations, station_code
from hydromon.readers.formats.station_list import Listing
from hydromon.resources import shipped
from hydromon.station import Station
from tests.support.reading import workbook

SOURE = Station("48000", "Soure", "Pará", None, "PA", -0.728, -48.516, 76400)


def test_the_shipped_list():
    stations = read_stations((shipped("data") / "ana_stations.csv").read_bytes(), "list").listings
    assert len(stations) == 10
    assert stations["56994500"].station == Station(
        "56994500", "Colatina", "Doce", None, "ES", -19.5333, -40.6297, 76400
    )


@pytest.mark.parametrize(
    "content",
    [
        b"station,name,river,state,lat,lon,drainage_area_km2,unit\n"
        + "48000,Soure,Pará,PA,-0.728,-48.516,76400,mm".encode(),
        "Inventário\n\nCódigo;Estação;Rio;Bacia;UF;Latitude;Longitude;Área de drenagem (km²)\n"
        "48000;Soure;Pará;N/A;PA;-0,728;-48,516;76.400\nFonte: ANA".encode("cp1252"),
        workbook(
            {
                "Notas": [["Olá"]],
                "Lista": [
                    ["ID", "CÓDIGO", "NOME", "RIO", "ESTADO", "LAT", "LONG", "ÁREA"],
                    [1, 48000.0, "Soure", "Pará", "PA", -0.728, -48.516, 76400],
                ],
            }
        ),
    ],
    ids=["english", "portuguese", "workbook"],
)
def test_a_list_however_saved(content):
    assert read_stations(content, "list").listings == {"48000": Listing(SOURE)}


def test_inmets_catalogue():
    content = (
        b"DC_NOME;SG_ESTADO;CD_SITUACAO;VL_LATITUDE;VL_LONGITUDE;VL_ALTITUDE;CD_ESTACAO\n"
        b"SERRA;BA;Pane;-17,963;-38,703;20,93;A999"
    )
    assert read_stations(content, "list").listings == {
        "A999": Listing(Station("A999", "SERRA", state="BA", latitude=-17.963, longitude=-38.703))
    }


def test_thresholds():
    content = "code,low_threshold,high_threshold,variable\n6,1.5,,Vazão".encode()
    assert read_stations(content, "list").listings == {
        "6": Listing(Station("6"), 1.5, None, "flow")
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("code,lat\n1,91\n2,south", "line 2: the latitude 91 .*\nlist, line 3: 'south'"),
        ("code,name\n1,A\n1,B", "line 3: station 1 is listed twice"),
        ("code,name\n,A", "line 2: the station code is empty"),
        ("code,name\n1,A,B", "line 2: the row has more cells"),
        ("code,area\n1,-5", "negative"),
        ("code,low_threshold,high_threshold\n1,9,2", "above the high"),
        ("code,variable\n1,wind", "not a variable"),
    ],
)
def test_a_bad_row_is_named_by_its_line(content, message):
    assert re.search(message, "\n".join(map(str, read_stations(content.encode(), "list").problems)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,river\nA,B", "no header with a station code"),
        ("code,name", "no stations"),
        ("code;area\n1;76.400", "line 2: .*thousands or decimals.*write"),
    ],
)
def test_a_list_that_cannot_be_used(content, message):
    with pytest.raises(InputError, match=message):
        read_stations(content.encode(), "list")


def test_a_typed_code_is_trimmed_and_otherwise_left_as_written():
    assert [station_code(code) for code in (" 02177000\n", "6", "=1+1")] == [
        "02177000",
        "6",
        "=1+1",
    ]


@pytest.mark.parametrize("code", ["", " \u200b", "a\x00b", "a\nb", "\udcff", "9" * 65])
def test_a_code_that_could_not_be_shown_is_refused(code):
    with pytest.raises(InputError):
        station_code(code)
