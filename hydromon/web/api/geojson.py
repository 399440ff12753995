"""Stations as GeoJSON (RFC 7946), with flat properties that a GIS can colour them by."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from hydromon.station import Station
from hydromon.store.overview import Glance
from hydromon.variables import VARIABLES

MEDIA_TYPE = "application/geo+json"


def feature_collection(stations: Iterable[Station], glances: Sequence[Glance]) -> dict[str, Any]:
    """A station with no position has no geometry. Every feature has the same properties."""
    by_station: dict[str, dict[str, Glance]] = defaultdict(dict)
    for each in glances:
        if each.variable:
            by_station[each.code][each.variable] = each
    variables = [name for name in VARIABLES if any(name in own for own in by_station.values())]
    features = []
    for station in stations:
        own = by_station[station.code]
        properties = vars(station) | {"variables": " ".join(own)}
        for name in variables:
            properties |= {f"{name}_{key}": value for key, value in _last(own.get(name)).items()}
        point = {"type": "Point", "coordinates": [station.longitude, station.latitude]}
        geometry = point if station.is_located else None
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return {"type": "FeatureCollection", "features": features}


def _last(series: Glance | None) -> dict[str, object]:
    return {
        "month": series and series.last_month and f"{series.last_month:%Y-%m}",
        "value": series and series.last_value,
        "quality": series and series.last_quality,
        "class": series and series.last_class,
        "percent_of_normal": series and series.percent_of_normal,
    }
