"""Where the stations are: a small map, over Natural Earth's coasts, borders and rivers."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from hydromon.reports.bulletin.profile import Profile
from hydromon.resources import shipped
from hydromon.stats.series import Floats

WIDTH, HEIGHT = 330, 280
_STEPS_A_DEGREE = 50
_LEAST_SPAN = 1.0
"""Degrees of latitude shown around a lone station."""
_MARGIN = 1.3
_KM_A_DEGREE = 111.2
_NAMED, _NAME_LETTERS, _LETTER_WIDTH = 25, 18, 5.5


@dataclass(frozen=True)
class Place:
    series: Profile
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
    size: tuple[int, int] = (WIDTH, HEIGHT)


def map_of(network: Sequence[Profile]) -> NetworkMap | None:
    """None if no station has coordinates."""
    located = [
        series
        for series in network
        if series.station.latitude is not None and series.station.longitude is not None
    ]
    if not located:
        return None
    degrees = np.array([(series.station.longitude, series.station.latitude) for series in located])
    centre = (degrees.min(axis=0) + degrees.max(axis=0)) / 2
    # Equirectangular, true to scale at the map's middle latitude.
    stretch = np.array([math.cos(math.radians(centre[1])), -1.0])
    width, height = np.ptp(degrees * stretch, axis=0) * _MARGIN
    pixels_a_degree = HEIGHT / max(height, width * HEIGHT / WIDTH, _LEAST_SPAN)

    def project(points: Floats) -> Floats:
        pixels: Floats = (points - centre) * stretch * pixels_a_degree + (WIDTH / 2, HEIGHT / 2)
        return pixels

    layers = {
        name: "".join(_path(project(shape)) for shape in shapes)
        for name, shapes in _basemap().items()
    }
    radius = round(float(np.clip(32 / math.sqrt(len(located)), 2.2, 6.5)), 1)
    places = _places(located, project(degrees).round(1).tolist(), radius)
    km_a_pixel = _KM_A_DEGREE / pixels_a_degree
    scale_km = _round_down(km_a_pixel * WIDTH / 4)
    return NetworkMap(layers, places, radius, scale_km, round(scale_km / km_a_pixel, 1))


def _places(located: list[Profile], points: list[list[float]], radius: float) -> list[Place]:
    """In a small network, name each station whose name covers no other dot or name."""
    taken = [(x - radius, x + radius, y) for x, y in points]
    places = []
    for series, (x, y) in zip(located, points, strict=True):
        label = series.station.label
        name = label if len(label) <= _NAME_LETTERS else f"{label[: _NAME_LETTERS - 1].rstrip()}…"
        length = _LETTER_WIDTH * len(name)
        sides = {1: x + radius + 1, -1: x - radius - 1 - length} if len(points) <= _NAMED else {}
        side = next((side for side in sides if _is_free(sides[side], length, y, taken)), 0)
        if side:
            taken.append((sides[side], sides[side] + length, y))
        places.append(Place(series, x, y, name, side))
    return places


def _is_free(left: float, length: float, y: float, taken: list[tuple[float, float, float]]) -> bool:
    right = left + length
    covered = any(left < end and start < right and abs(y - row) < 10 for start, end, row in taken)
    return left >= 0 and right <= WIDTH and not covered


def _path(pixels: Floats) -> str:
    """A shape's outline, with what lies outside the map pressed onto a frame just beyond it."""
    far = np.array([WIDTH, HEIGHT])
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
    layers = json.loads((shipped("templates") / "bulletin" / "basemap.json").read_bytes())["layers"]
    return {
        name: [np.reshape(shape, (-1, 2)).cumsum(axis=0) / _STEPS_A_DEGREE for shape in shapes]
        for name, shapes in layers.items()
    }
