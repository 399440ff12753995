"""A series' variable and unit: from the file and the options, else from what its station has."""

from hydromon.messages import Message
from hydromon.readers.input_file import InputFile, quoted
from hydromon.readers.results import Assumption
from hydromon.variables import VARIABLES

_DEPTH = "mm/day"
"""A unit of flow too, over the station's drainage area."""
_KM2_MM_A_DAY = 1e6 * 1e-3 / 86_400


def agreed(
    file: InputFile, name: str | None, unit: str | None, line: int | None, station: str | None
) -> tuple[str, float]:
    """The variable, and the factor to its own unit."""
    options = file.options
    if {unit, options.unit} == {"mm", _DEPTH}:
        unit = _DEPTH
    elif unit and options.unit not in (None, unit):
        raise file.refusal(_contradiction(unit, Message("--unit"), options.unit), line)
    if name and options.variable not in (None, name):
        raise file.refusal(_contradiction(name, Message("--variable"), options.variable), line)
    unit = unit or options.unit
    variable = VARIABLES[name or options.variable or _assumed(file, unit, line, station)]
    if unit is None:
        if variable.name == "stage":
            file.note(
                Message(
                    "no unit is given, so %(unit)s was assumed; --unit says otherwise",
                    unit=variable.unit,
                )
            )
        return variable.name, 1.0
    if unit not in _units_of(variable.name):
        cause = Message(
            "%(cell)s is not a unit of %(variable)s; use %(known)s",
            cell=quoted(unit),
            variable=variable.name,
            known=", ".join(_units_of(variable.name)),
        )
        raise file.refusal(cause, line)
    factor = variable.conversions.get(unit) or _KM2_MM_A_DAY * _area(file, line, station)
    if factor != 1:
        file.note(
            Message(
                "%(variable)s was converted from %(unit)s to %(own)s",
                variable=variable.name,
                unit=unit,
                own=variable.unit,
            )
        )
    return variable.name, factor


def _contradiction(said: str, option: Message, given: str | None) -> Message:
    return Message(
        "the file says %(said)s, but %(option)s says %(given)s; leave the option out",
        said=said,
        option=option,
        given=given,
    )


def _units_of(name: str) -> list[str]:
    return [*VARIABLES[name].conversions, *[_DEPTH] * (name == "flow")]


def _area(file: InputFile, line: int | None, station: str | None) -> float:
    if station and (area := file.options.known(station).drainage_area_km2):
        return area
    cause = Message(
        "flow in mm/day needs the drainage area of station %(station)s; give it with "
        "`hydromon station import`, or convert the values to m³/s",
        station=station or "?",
    )
    raise file.refusal(cause, line)


def _assumed(file: InputFile, unit: str | None, line: int | None, station: str | None) -> str:
    """Among the variables that the unit allows, the station's own; else the unit's, else flow."""
    possible = [name for name in VARIABLES if unit is None or unit in _units_of(name)]
    by_unit = [name for name in possible if VARIABLES[name].conversions.get(unit or "") == 1]
    has = file.options.known(station).variables if station and len(possible) > 1 else ()
    known = [name for name in possible if name in has]
    if len(known) > 1 and unit != _DEPTH:
        known = [name for name in known if name in (by_unit or ["flow"])] or known
    if len(known) > 1:
        cause = Message(
            "no variable is named, and station %(station)s has %(choices)s; give --variable",
            station=station,
            choices=", ".join(known),
        )
        raise file.refusal(cause, line)
    name = (known or by_unit or possible or ["flow"])[0]
    note = (
        Message(
            "no variable is named, so %(variable)s was assumed, which the station already has; "
            "--variable says otherwise"
        )
        if known
        else Message("no variable is named, so %(variable)s was assumed; --variable says otherwise")
    )
    file.note(note.filled(variable=name))
    if station and len(possible) > 1:
        file.parsed.assumptions.add(Assumption(station, name, "variable"))
    return name
