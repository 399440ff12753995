"""Days that cannot be measurements. No check would see them inside a month's value."""

from dataclasses import replace

from hydromon.readings import Reading
from hydromon.variables import VARIABLES

_NINES = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_CODES = frozenset({*_NINES, 888, 888.8, 8888, 32767, 65535})
_FAR_ABOVE = 3
"""A code counts as one only at this many times the month's highest other day."""


def without_false_days(reading: Reading) -> Reading:
    """The same object, unless it has both false days and sound ones.

    A month of nothing but false days is left for the checks, which show it as bad.
    """
    known = {day for day in reading.days or () if day is not None}
    lowest, highest = VARIABLES[reading.variable].plausible
    if not known or (lowest <= min(known) <= max(known) <= highest and known.isdisjoint(_CODES)):
        return reading
    possible = {day for day in known if lowest <= day <= highest}
    ordinary = possible - _CODES
    if not ordinary:
        return reading
    ceiling = _FAR_ABOVE * max(map(abs, ordinary))
    sound = ordinary | {code for code in possible if code <= ceiling}
    if sound == known:
        return reading
    days = tuple(day if day in sound else None for day in reading.days or ())
    return replace(reading, days=days, figure=None)
