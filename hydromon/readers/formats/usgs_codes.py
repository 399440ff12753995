"""USGS's codes, which its formats share."""

import re

from hydromon.readers.cells.codes import code_in
from hydromon.readers.cells.grid import Cell, as_text
from hydromon.readings import SUSPECT

PARAMETERS = {"00060": ("flow", "ft3/s"), "00065": ("stage", "ft"), "00045": ("rain", "in")}
DAILY_STATISTICS = {"flow": "00003", "stage": "00003", "rain": "00006"}
"""The mean or the sum: a day's maximum, or its value at noon, makes no month."""
INSTANTANEOUS = ("00000", "00011")
_DOUBT = re.compile(r"[<>]|\b(?:less_?than|greater_?than|eqp|equip)\b", re.IGNORECASE)
_ESTIMATE = re.compile(r"\b(?:e|estimated)\b", re.IGNORECASE)


def site_code(cell: Cell) -> str:
    """A site number has eight digits or more; a spreadsheet may have dropped its leading zero."""
    code = code_in(as_text(cell).removeprefix("USGS-"))
    return code.zfill(8) if code.isdigit() else code


def status_of(qualifiers: str, *, has_value: bool = True) -> str:
    """A mere bound is in doubt, and so is what faulty equipment gave, unless estimated anew."""
    if has_value and _DOUBT.search(qualifiers) and not _ESTIMATE.search(qualifiers):
        return SUSPECT
    # A bare digit would pass for one of ANA's.
    return "" if qualifiers.isdigit() else qualifiers
