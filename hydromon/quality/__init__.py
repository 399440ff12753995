"""Validate a monthly series and fill its gaps."""

from hydromon.quality.checking import TESTS, check
from hydromon.quality.filling import METHODS, fill
from hydromon.quality.neighbours import shortlist

__all__ = ["METHODS", "TESTS", "check", "fill", "shortlist"]
