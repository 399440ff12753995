"""Operators' files as they come: bytes in, readings and row-level problems out."""

from hydromon.readers.cells.codes import station_code
from hydromon.readers.formats.station_list import read_stations
from hydromon.readers.options import Limits, ReadOptions
from hydromon.readers.recognise import read
from hydromon.readers.results import Parsed, Remark

__all__ = [
    "Limits",
    "Parsed",
    "ReadOptions",
    "Remark",
    "read",
    "read_stations",
    "station_code",
]
