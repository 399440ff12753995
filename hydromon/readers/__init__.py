"""Operators' files as they come: bytes in, readings and row-level problems out."""

from hydromon.readers.codes import station_code
from hydromon.readers.formats import read
from hydromon.readers.options import Limits, ReadOptions
from hydromon.readers.results import Parsed, Problem, Skipped, StationFacts
from hydromon.readers.settling import Completeness, Settled, settle
from hydromon.readers.stations import read_stations

__all__ = [
    "Completeness",
    "Limits",
    "Parsed",
    "Problem",
    "ReadOptions",
    "Settled",
    "Skipped",
    "StationFacts",
    "read",
    "read_stations",
    "settle",
    "station_code",
]
