import numpy as np
import pytest

from hydromon.reports.maps import map_of
from hydromon.station import Station

SIZE = WIDTH, HEIGHT = 330, 280


def test_the_map_has_north_up_a_true_scale_and_land():
    places = [(-10, -50), (None, None), (-15, -50), (-10, -45)]
    drawn = map_of([Station("1", latitude=lat, longitude=lon) for lat, lon in places], SIZE)
    corner, south, east = drawn.places
    assert [place.number for place in drawn.places] == [0, 2, 3]
    assert 0 < corner.x == south.x < east.x < WIDTH
    assert 0 < corner.y == east.y < south.y < HEIGHT
    km = (south.y - corner.y) * drawn.scale_km / drawn.scale_length
    assert km == pytest.approx(np.radians(5) * 6371, rel=0.01)
    assert all(drawn.layers.values())


def test_names_on_the_map_never_cover_each_other():
    here = Station("1", "Ponte", latitude=-10, longitude=-50)
    assert [place.side for place in map_of([here] * 3, SIZE).places] == [1, -1, 0]


def test_no_coordinates_no_map():
    assert map_of([Station("1")], SIZE) is None
