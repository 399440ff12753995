import pytest

from hydromon.errors import InputError
from hydromon.readers.options import KnownStation
from tests.support.reading import parse, told, values


def read(heading, variables=(), area=None, **options):
    known = {"A": KnownStation(variables, area)}.__getitem__
    return parse(f"station;date;{heading}\nA;2020-01;864", known=known, **options)


@pytest.mark.parametrize(
    ("heading", "variables", "variable"),
    [
        ("value", (), "flow"),
        ("value", ("stage",), "stage"),
        ("value", ("rain", "flow"), "flow"),
        ("value (cm)", ("flow", "stage"), "stage"),
        ("value (mm)", ("flow",), "rain"),
        ("value (mm)", ("stage", "rain"), "rain"),
        ("value (mm/day)", (), "rain"),
    ],
)
def test_an_unnamed_variable_is_the_stations_own(heading, variables, variable):
    parsed = read(heading, variables)
    assert values(parsed) == {("A", variable, "2020-01"): 864}
    assert ("A", variable, "variable") in parsed.assumptions
    assert (("A", variable, "unit") in parsed.assumptions) == (heading == "value")
    assert f"{variable} was assumed" in told(parsed)


@pytest.mark.parametrize(
    ("heading", "variables"), [("value", ("rain", "stage")), ("value (mm/d)", ("rain", "flow"))]
)
def test_where_the_station_does_not_tell_the_option_is_named(heading, variables):
    with pytest.raises(InputError, match=r"line 1: .* give --variable"):
        read(heading, variables)


def test_what_is_stated_is_no_assumption():
    assert read("value (l/s)", ("rain",)).assumptions == set()
    assert read("value", ("rain",), variable="stage", unit="m").assumptions == set()
    assert read("cota").assumptions == {("A", "stage", "unit")}


@pytest.mark.parametrize(
    ("heading", "options", "variable", "value"),
    [
        ("Discharge (ML/day)", {}, "flow", 10),
        ("value", {"unit": "ml/d"}, "flow", 10),
        ("Caudal medio mensual (mm/día)", {}, "flow", 500),
        ("streamflow_mm", {"unit": "mm/day"}, "flow", 500),
        ("Precipitación (mm/día)", {"unit": "mm"}, "rain", 864),
        ("Chuva 15 min (mm)", {}, "rain", 864),
    ],
)
def test_units_by_the_day(heading, options, variable, value):
    assert values(read(heading, area=50, **options)) == {("A", variable, "2020-01"): value}


def test_a_depth_of_flow_needs_the_drainage_area():
    with pytest.raises(InputError, match=r"line 1: .* drainage area of station A"):
        read("flow (mm/day)")
