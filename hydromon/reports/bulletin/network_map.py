"""Where the stations are: a small map, over Natural Earth's coasts, borders and rivers."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from hydromon.reports.bulletin.assessment import Assessment
from hydromon.resources import shipped
from hydromon.stats.series import Floats

WIDTH, HEIGHT = 330, 280
_STEPS_A_DEGREE = 50
_LEAST_SPAN = 1.0
"""Degrees of latitude shown around a lone station."""
_MARGIN = 1.25
_KM_A_DEGREE = 111.2


@dataclass(frozen=True)
class NetworkMap:
    layers: dict[str, str]
    """SVG paths by their class in the stylesheet."""
    places: list[tuple[Assessment, float, float]]
    radius: float
    scale_km: int
    scale_length: float
    size: tuple[int, int] = (WIDTH, HEIGHT)


def map_of(network: Sequence[Assessment]) -> NetworkMap | None:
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
    places = [(one, x, y) for one, (x, y) in zip(located, project(degrees).round(1), strict=True)]
    radius = round(float(np.clip(32 / math.sqrt(len(located)), 2.2, 6.5)), 1)
    km_a_pixel = _KM_A_DEGREE / pixels_a_degree
    scale_km = _round_down(km_a_pixel * WIDTH / 4)
    return NetworkMap(layers, places, radius, scale_km, round(scale_km / km_a_pixel, 1))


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
