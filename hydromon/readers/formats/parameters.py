"""Which variable an exchange format's series holds: each provider names its own parameters."""

import re
from collections.abc import Sequence

from hydromon.readers.cells.measures import unit_named, variable_called, variables_in
from hydromon.readers.cells.text import words
from hydromon.variables import VARIABLES

OTHER = "other"
"""Not a variable of ours, or not its observed values."""

_CAMEL = re.compile("(?<=[a-z]{2})(?=[A-Z][a-z])")
_SYMBOLS = {"q": "flow", "p": "rain", "h": "stage", "wl": "stage"}
_NAMES = {
    word: variable
    for variable, names in {
        "flow": "afvoer debiet abfluss durchfluss debit portata qin qme",
        "rain": "neerslag niederschlag pluie pioggia",
        "stage": "waterstand waterhoogte wathte wasserstand hauteur stg",
    }.items()
    for word in names.split()
}
_OTHER_SYMBOLS = re.compile("e|t|et[a-z0]?|eact|epot|eref|pet|ec|cl|ph|rh")
_OTHER_WORDS = re.compile(
    r"evapo\w*|evap|verdamping|temp|temperat\w+|wind\w*|snow\w*|swe|ground\w*|grondwater\w*|gw"
    r"|salinity|conduct\w+|humidity|moisture|pressure|volume|velocity|oxygen|sediment|wave"
    r"|intensity|(max|min)(im\w+|prec|succ)?|sim|simulated|forecast|fcst|fc|voorspeld"
)
_ABOVE_A_DATUM = re.compile(r"(c?m|ft) ?[+(]? ?(?:nap|aod|ad|ahd|a?msl|asl|taw|nhn)\)?", re.I)


def unit_of(written: str) -> str | None:
    datum = _ABOVE_A_DATUM.fullmatch(written)
    return unit_named(datum[1] if datum else written) or None


def suits(variable: str, unit: str | None) -> bool:
    return unit in (None, *VARIABLES[variable].conversions) or (variable, unit) == (
        "flow",
        "mm/day",
    )


def variable_of(names: Sequence[str], unit: str | None) -> str | None:
    """A variable, OTHER, or None where a series' names and unit do not tell."""
    spaced = [words(_CAMEL.sub(" ", name)) for name in names]
    every = [word for name in spaced for word in name]
    # A letter such as the P of `P.radar.h` counts only at the start.
    first = next((name[0] for name in spaced if name), "")
    if _OTHER_SYMBOLS.fullmatch(first) or any(map(_OTHER_WORDS.fullmatch, every)):
        return OTHER
    named = variables_in(" ".join(word for word in every if len(word) > 1))
    named |= {_NAMES[word] for word in every if word in _NAMES}
    if symbol := _SYMBOLS.get(first) or variable_called(first):
        named.add(symbol)
    fitting = {name for name in named or VARIABLES if suits(name, unit)}
    if not fitting:
        return OTHER
    return fitting.pop() if named and len(fitting) == 1 else None
