"""Finding the basin that an operator means among those that a service names."""

from collections.abc import Mapping

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message, joined, shortened
from hydromon.readers.cells.text import words

_FILLERS = {"rio", "rios", "bacia", "do", "da", "de"}


def basin_named(wanted: str, names: Mapping[str, str | None]) -> str:
    """The key of the basin with that key or name; failing that, of the one whose name holds it."""
    if wanted in names:
        return wanted
    typed = _telling(wanted)
    found = [key for key, name in names.items() if _telling(name) == typed]
    found = found or [key for key, name in names.items() if typed <= _telling(name)]
    if typed and len(found) == 1:
        return found[0]
    shown = (joined(" ", dict.fromkeys([key, names[key]])) for key in sorted(found or names))
    choices = joined("; ", shortened(list(shown), 100))
    if typed and found:
        said = Message("%(basin)s could be several basins; give one's number or name: %(choices)s")
        raise InputError(said.filled(basin=repr(wanted), choices=choices))
    said = Message("no operating station is in basin %(basin)s; the basins are: %(choices)s")
    raise NotFoundError(said.filled(basin=repr(wanted), choices=choices))


def _telling(name: str | None) -> set[str]:
    return set(words(name or "")) - _FILLERS
