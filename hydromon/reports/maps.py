"""Where the stations are: a small map, over Natural Earth's coasts, borders and rivers."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from hydromon.resources import shipped
from hydromon.station import Station
from hydromon.stats.classes import CLASSES, LEANS
from hydromon.stats.series import Floats

_STEPS_A_DEGREE = 50
_LEAST_SPAN = 1.0
"""Degrees of latitude shown around a lone station."""
_MARGIN = 1.2
_KM_A_DEGREE = 111.2
SYMBOLS = dict(zip((*CLASSES, *LEANS), 2 * ("−−", "−", "=", "+", "++"), strict=True))
_NAMED, _NAME_LETTERS, _LETTER_WIDTH = 25, 18, 5.5

Size = tuple[int, int]


@dataclass(frozen=True)
class Place:
    number: int
    """The station's place among those given."""
    x: float
    y: float
    name: str
    side: int
    """Where the name goes: -1 left, 1 right, or 0 if there is no room for it."""


@dataclass(frozen=True)
class NetworkMap:
    layers: dict[str, str]
    """SVG paths by their class in the stylesheet."""
    places: list[Place]
    radius: float
    scale_km: int
    scale_length: float
    size: Size


class Dot(NamedTuple):
    """How a station is drawn, by templates/map.html."""

    kind: str
    """A class, a lean, "unranked" or "blank"."""
    title: str
    link: str = ""
    is_ringed: bool = False

    @property
    def symbol(self) -> str:
        return SYMBOLS.get(self.kind, "")


class _View(NamedTuple):
    longitude: float
    latitude: float
    pixels_a_degree: float
    size: Size

    def project(self, degrees: Floats) -> Floats:
        offsets = (degrees - (self.longitude, self.latitude)) * _stretch(self.latitude)
        pixels: Floats = offsets * self.pixels_a_degree + np.array(self.size) / 2
        return pixels


def map_of(stations: Sequence[Station], size: Size) -> NetworkMap | None:
    """None if no station has coordinates."""
    located = {number: each for number, each in enumerate(stations) if each.is_located}
    if not located:
        return None
    degrees = np.array([(each.longitude, each.latitude) for each in located.values()])
    centre = (degrees.min(axis=0) + degrees.max(axis=0)) / 2
    width, height = np.ptp(degrees * _stretch(centre[1]), axis=0) * _MARGIN
    pixels_a_degree = size[1] / max(height, width * size[1] / size[0], _LEAST_SPAN)
    view = _View(centre[0], centre[1], pixels_a_degree, size)
    radius = round(float(np.clip(size[1] / 8 / math.sqrt(len(located)), 2.2, 6.5)), 1)
    places = _places(located, view.project(degrees).round(1).tolist(), radius, size[0])
    km_a_pixel = _KM_A_DEGREE / pixels_a_degree
    scale_km = _round_down(km_a_pixel * size[0] / 4)
    scale_length = round(scale_km / km_a_pixel, 1)
    return NetworkMap(_layers(view), places, radius, scale_km, scale_length, size)


def _stretch(latitude: float) -> Floats:
    """Equirectangular, true to scale at this latitude."""
    return np.array([math.cos(math.radians(latitude)), -1.0])


@lru_cache(maxsize=16)
def _layers(view: _View) -> dict[str, str]:
    far = np.array(view.size)
    return {
        name: "".join(_path(view.project(shape), far) for shape in shapes)
        for name, shapes in _basemap().items()
    }


def _places(
    located: dict[int, Station], points: list[list[float]], radius: float, width: int
) -> list[Place]:
    """In a small network, name each station whose name covers no other dot or name."""
    taken = [(x - radius, x + radius, y) for x, y in points]
    places = []
    for (number, station), (x, y) in zip(located.items(), points, strict=True):
        label = station.label
        name = label if len(label) <= _NAME_LETTERS else f"{label[: _NAME_LETTERS - 1].rstrip()}…"
        length = _LETTER_WIDTH * len(name)
        sides = {1: x + radius + 1, -1: x - radius - 1 - length} if len(points) <= _NAMED else {}
        inside = (side for side in sides if 0 <= sides[side] <= width - length)
        side = next((side for side in inside if _is_free(sides[side], length, y, taken)), 0)
        if side:
            taken.append((sides[side], sides[side] + length, y))
        places.append(Place(number, x, y, name, side))
    return places


def _is_free(left: float, length: float, y: float, taken: list[tuple[float, float, float]]) -> bool:
    right = left + length
    return not any(left < end and start < right and abs(y - row) < 10 for start, end, row in taken)


def _path(pixels: Floats, far: Floats) -> str:
    """A shape's outline, with what lies outside the map pressed onto a frame just beyond it."""
    if (pixels.max(axis=0) < 0).any() or (pixels.min(axis=0) > far).any():
        return ""
    pressed = np.clip(pixels, -far, 2 * far).round().astype(int)
    moved = np.concatenate([[True], np.diff(pressed, axis=0).any(axis=1)])
    return "M" + " ".join(f"{x},{y}" for x, y in pressed[moved].tolist())


def _round_down(km: float) -> int:
    power = int(10 ** math.floor(math.log10(km)))
    return max(power * factor for factor in (1, 2, 5) if power * factor <= km)


@cache
def _basemap() -> dict[str, list[Floats]]:
    layers = json.loads((shipped("templates") / "basemap.json").read_bytes())["layers"]
    return {
        name: [np.reshape(shape, (-1, 2)).cumsum(axis=0) / _STEPS_A_DEGREE for shape in shapes]
        for name, shapes in layers.items()
    }
