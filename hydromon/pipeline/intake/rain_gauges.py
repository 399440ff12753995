"""Linking rain gauges to a station, and suggesting which."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.selection import one_series, station_coded
from hydromon.pipeline.work import Work
from hydromon.station import Station
from hydromon.store.changes import record_change
from hydromon.store.database import Connection
from hydromon.store.network import load_network
from hydromon.store.rain_gauges import gauges_by_station, save_gauges
from hydromon.store.revisions import latest_revision, lock_record
from hydromon.store.stations import Series, find_series, stations_by_code

_MOST_SUGGESTED = 5
_FEWEST_SHARED = 36
_NEAR_KM = 50
# A catchment is seldom longer than this many times the root of its area.
_ELONGATION = 2
# With no distance to go by, chance has many more gauges to pick from.
_LEAST_CORRELATION, _LEAST_UNPLACED = 0.3, 0.5
_EARTH_RADIUS_KM = 6371


@dataclass(frozen=True)
class SuggestedGauge:
    gauge: Station
    distance_km: float | None
    correlation: float
    months: int
    """Those that it shares with the station."""


def gauges_fact(connection: Connection, station: str) -> dict[str, str | None]:
    """To be shown among a station's facts."""
    return {"rain_gauges": ", ".join(gauges_by_station(connection).get(station, ())) or None}


def link_gauges(work: Work, code: str, gauges: Sequence[str]) -> bool:
    """In place of those that it had; with none, its own rain counts. Returns whether it changed."""
    with work.database.transaction() as connection:
        lock_record(connection)
        station = _river(connection, code).station
        codes = {one_series(connection, gauge, "rain").station for gauge in gauges}
        before = gauges_fact(connection, station)
        save_gauges(connection, station, codes)
        after = gauges_fact(connection, station)
        if after != before:
            detail = {fact: [before[fact], after[fact]] for fact in after}
            record_change(connection, work.author, "station", station, detail)
    return after != before


def suggest_gauges(connection: Connection, code: str) -> list[SuggestedGauge]:
    """The gauges within reach of the catchment whose rain the river follows best, best first."""
    series, revision = _river(connection, code), latest_revision(connection)
    rivers = load_network(connection, series.variable, revision).values
    rain = load_network(connection, "rain", revision).values
    if series.station not in rivers or rain.empty:
        return []
    stations = stations_by_code(connection)
    station = stations[series.station]
    reach = max(_NEAR_KM, _ELONGATION * math.sqrt(station.drainage_area_km2 or 0))
    distances = {code: _distance_km(station, stations[code]) for code in stations if code in rain}
    rain = rain[[code for code, distance in distances.items() if (distance or 0) <= reach]]
    # A river answers to the month's rain and to that of the month before.
    wetness = _seasonal_ranks(rain + rain.shift())
    level = _seasonal_ranks(rivers[[station.code]])[station.code].reindex(rain.index)
    found = []
    for gauge in map(str, wetness):
        pairs = np.column_stack([level, wetness[gauge]])
        pairs = pairs[~np.isnan(pairs).any(axis=1)]
        if len(pairs) >= _FEWEST_SHARED and np.ptp(pairs, axis=0).all():
            correlation, distance = float(np.corrcoef(pairs.T)[0, 1]), distances[gauge]
            if correlation >= (_LEAST_UNPLACED if distance is None else _LEAST_CORRELATION):
                found.append(SuggestedGauge(stations[gauge], distance, correlation, len(pairs)))
    return sorted(found, key=lambda each: -each.correlation)[:_MOST_SUGGESTED]


def _river(connection: Connection, code: str) -> Series:
    """Its flow, or else whatever else it measures that rain bears on."""
    station = station_coded(connection, code).code
    found = [e for e in find_series(connection, stations=[station]) if e.variable != "rain"]
    if not found:
        raise InputError(
            Message("station %(code)s has no flow, stage or turbidity yet", code=station)
        )
    return found[0]


def _seasonal_ranks(table: pd.DataFrame) -> pd.DataFrame:
    """From 0 to 1 within each calendar month: any two series share the seasons."""
    seasons = table.groupby(pd.PeriodIndex(table.index).month)
    return (seasons.rank() - 0.5) / seasons.transform("count")


def _distance_km(one: Station, other: Station) -> float | None:
    """Along the great circle."""
    if one.code == other.code:
        return 0.0
    places = (one.latitude, one.longitude, other.latitude, other.longitude)
    known = [math.radians(each) for each in places if each is not None]
    if len(known) < len(places):
        return None
    north, east, other_north, other_east = known
    haversine = (
        math.sin((other_north - north) / 2) ** 2
        + math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    )
    return 2 * _EARTH_RADIUS_KM * math.asin(min(math.sqrt(haversine), 1))
