"""Validate a monthly or daily series, and fill the gaps of a monthly one."""

from hydromon.quality.checking import TESTS, check
from hydromon.quality.filling import METHODS, fill
from hydromon.quality.neighbours import shortlist

__all__ = ["METHODS", "TESTS", "check", "fill", "shortlist"]
