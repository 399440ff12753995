import json

import pytest

from hydromon.errors import InputError
from hydromon.station import Station
from tests.support.reading import parse, told

HEADER = (
    "x,y,id,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,qualifier"
)
KINDS = [
    ("00060", "00003", "ft^3/s"),
    ("00060", "00001", "ft^3/s"),
    ("00065", "00003", "ft"),
    ("00045", "00006", "in"),
    ("00010", "00003", "degC"),
]


def row(parameter, statistic, unit, day=2, qualifier=""):
    site = ["-91.2", "30.4", "77", "USGS-09999999"]
    return [*site, parameter, statistic, f"2021-04-{day:02}", "1000", unit, qualifier]


def table(rows):
    return "\n".join([HEADER, *map(",".join, rows)])


def geojson(rows, links=()):
    features = [
        {
            "properties": dict(zip(HEADER.split(",")[2:], cells[2:], strict=True)),
            "geometry": {"type": "Point", "coordinates": [-91.2, 30.4]},
        }
        for cells in rows
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, "links": links})


def without_zeros(rows):
    return table([cell.lstrip("0") for cell in cells] for cells in rows)


@pytest.mark.parametrize("saved", [table, geojson, without_zeros])
def test_only_statistics_that_make_a_month_are_read(saved):
    parsed = parse(saved([row(*kind) for kind in KINDS]))
    assert {(each.station, each.variable): each.days[1] for each in parsed.readings} == {
        ("09999999", "flow"): 28.316846592,
        ("09999999", "stage"): 30480,
        ("09999999", "rain"): 25400,
    }
    assert parsed.stations == {"09999999": Station("09999999", latitude=30.4, longitude=-91.2)}
    assert "parameter 00060, statistic 00001 was not read" in told(parsed)
    assert "parameter 00010" in told(parsed)


def test_an_estimate_is_no_doubt_but_a_bound_is():
    qualifiers = ["ESTIMATED", "LESSTHAN", "EQUIP", "EQUIP ESTIMATED", "5"]
    parsed = parse(table(row(*KINDS[0], day, each) for day, each in enumerate(qualifiers, 1)))
    expected = ("ESTIMATED", "suspect", "suspect", "EQUIP ESTIMATED", "")
    assert parsed.readings[0].statuses[:5] == expected


def test_a_page_says_that_it_is_one():
    assert "one page" in told(parse(geojson([row(*KINDS[0])], [{"rel": "next"}])))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (table([row(*KINDS[4])]), {}, "only: parameter 00010"),
        (table([row(*KINDS[0])]), {"variable": "rain"}, "no daily rain"),
        (geojson([], [{"href": "https://api.waterdata.usgs.gov/"}]), {}, "has no values"),
        (geojson([row(*KINDS[0])])[:-5], {}, "broken or cut short"),
    ],
    ids=["other parameter", "other variable", "empty", "cut"],
)
def test_refusals(content, options, message):
    with pytest.raises(InputError, match=message):
        parse(content, **options)
