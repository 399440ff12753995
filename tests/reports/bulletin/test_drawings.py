import numpy as np
import pytest

from hydromon.reports.bulletin.fan import fan_of
from hydromon.reports.bulletin.network_map import HEIGHT, WIDTH, map_of
from hydromon.reports.bulletin.profile import profile_of
from hydromon.station import Station


@pytest.fixture
def assessed(make):
    return lambda **fields: profile_of(make.entry(**fields), "a", make.month, (1991, 2020))


def test_the_fan_opens_from_the_last_value_and_the_line_breaks_at_a_gap(make, assessed):
    fan = fan_of(assessed(record=make.record().drop(make.month - 4)))
    assert fan.lines["observed"].count("M") == 2
    last_point = fan.lines["observed"].split()[-1]
    assert fan.lines["median"].startswith(f"M{last_point} ")
    assert fan.bands["range95"].startswith(f"M{last_point} ")
    assert fan.frame.months[-1] == make.month + 12


def test_the_axis_holds_the_data_but_not_a_rejected_value_or_a_wild_model(make, assessed):
    record = make.record()
    record.loc[make.month - 2, ["quality", "value"]] = ["bad", 1e6]
    fan = fan_of(assessed(record=record, low_threshold=50, high_threshold=5000))
    assert list(fan.frame.ticks) == [0, 100, 200, 300, 400, 500, 600]
    assert (fan.frame.y(150), fan.frame.y_inside(1e6)) == (75, 0)
    assert [limit.name for limit in fan.limits] == ["Q90", "low"]


@pytest.mark.parametrize(("variable", "value"), [("flow", 0.0), ("flow", 1e-5), ("stage", -40.0)])
def test_a_constant_record_still_has_an_axis(make, assessed, variable, value):
    record = make.record().assign(value=value)
    frame = fan_of(assessed(variable=variable, record=record, forecasts={})).frame
    assert 0 <= frame.y(value) <= 100


def test_the_map_has_north_up_a_true_scale_and_land(assessed):
    places = [(-10, -50), (-15, -50), (-10, -45), (None, None)]
    stations = [Station("1", latitude=lat, longitude=lon) for lat, lon in places]
    drawn = map_of([assessed(station=station) for station in stations])
    corner, south, east = drawn.places
    assert 0 < corner.x == south.x < east.x < WIDTH
    assert 0 < corner.y == east.y < south.y < HEIGHT
    km = (south.y - corner.y) * drawn.scale_km / drawn.scale_length
    assert km == pytest.approx(np.radians(5) * 6371, rel=0.01)
    assert all(drawn.layers.values())


def test_names_on_the_map_never_cover_each_other(assessed):
    here = assessed(station=Station("1", "Ponte", latitude=-10, longitude=-50))
    assert [place.side for place in map_of([here] * 3).places] == [1, -1, 0]


def test_no_coordinates_no_map(assessed):
    assert map_of([assessed()]) is None
