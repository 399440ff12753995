"""What files of values say of their stations in passing."""

from dataclasses import replace

from hydromon.readers.cells.grid import Cell
from hydromon.readers.cells.numbers import number_or_none
from hydromon.station import Station

_SAME_SITE = 0.1
"""Degrees: a gauge may be moved, or surveyed again."""


def located(station: Station, latitude: Cell, longitude: Cell) -> Station:
    """With its position, if that is one. A faulty position should not cost a file its values."""
    north, east = number_or_none(latitude), number_or_none(longitude)
    if north is None or east is None or abs(north) > 90 or abs(east) > 180 or north == east == 0:
        return station
    return replace(station, latitude=north, longitude=east)


def is_elsewhere(one: Station, other: Station) -> bool:
    axes = ((one.latitude, other.latitude), (one.longitude, other.longitude))
    return any(a is not None and b is not None and abs(a - b) > _SAME_SITE for a, b in axes)
