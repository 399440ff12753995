"""ANA's telemetry: loggers' files, and the items of its services' replies."""

import re
from typing import NamedTuple

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.codes import code_in
from hydromon.readers.cells.grid import Cell, Grid, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure, measure_in
from hydromon.readers.cells.numbers import all_converted, is_blank, number_or_none
from hydromon.readers.cells.text import key
from hydromon.readers.formats.records import add_logged, entries_in, stations_in
from hydromon.readers.formats.sections import HeadedRows, Headings, sections_of
from hydromon.readers.input_file import InputFile
from hydromon.readers.tables.dated_values import SeriesKey
from hydromon.readers.tables.headings import columns_by_role
from hydromon.readers.tables.series_keys import station_column
from hydromon.readers.tables.stamped import GRADES
from hydromon.readers.tables.titles import title_of
from hydromon.readings import SUSPECT

_TIMES = ("datahoramedicao", "datahora")
_LENGTH = "(cm|mm|m)?"
_COUNTER = "chuvaacum(datalogger|ulada)(mm)?"
# Each variable's columns, the best first
_SOURCES = {
    "stage": (
        f"(cota|nivel)adotad[ao]{_LENGTH}",
        f"(cota|nivel)sensor{_LENGTH}",
        f"ni?vel{_LENGTH}",
        f"(cota|nivel)display{_LENGTH}",
    ),
    "flow": ("vazaoadotada(m3s)?", "vaza?o(m3?s)?"),
    "rain": ("chuvaadotada(mm)?", "chuva(horaria)?(mm)?", _COUNTER),
}
_UNITS = {"stage": "cm", "flow": "m3/s", "rain": "mm"}
_ITS_OWN = re.compile(
    f"(nivel(sensor|display)|chuvaacumdatalogger|(cota|vazao|chuva)adotada){_LENGTH}"
)
_PLAIN_LAYOUTS = ({"chuvamm", "nivelcm", "vazaom3s"}, {"codestacao", "chuva", "nivel", "vazao"})
_FULLER = 1.25
_CODES_BELOW = -99_000
"""A logger's codes for no reading: -99999, and -999999999 as single precision rounds it."""


class _Source(NamedTuple):
    variable: str
    column: int
    heading: str


def read_telemetry(grid: Grid, file: InputFile) -> Message | None:
    sections = sections_of(grid, file, _fits)
    for section in sections:
        time = next(section.columns[name] for name in _TIMES if name in section.columns)
        offered = _offered(section)
        measured = section.without_remarks(time, [each.column for each in offered])
        for station, own in _by_station(measured).items():
            _add_station(own, station, time, offered)
    return Message("ANA telemetry file") if sections else None


def _fits(headings: Headings) -> bool:
    if headings.keys().isdisjoint(_TIMES):
        return False
    plain = any(headings.keys() >= layout for layout in _PLAIN_LAYOUTS)
    # With turbidity too it is someone's own table, which is read whole.
    plain = plain and not any(name.startswith("turb") for name in headings)
    return plain or any(map(_ITS_OWN.fullmatch, headings))


def _offered(section: HeadedRows) -> list[_Source]:
    """The columns that may be read, of those that the options leave."""
    sources = [
        _Source(variable, column, heading)
        for variable, patterns in _SOURCES.items()
        for pattern in patterns
        for heading, column in section.columns.items()
        if re.fullmatch(pattern, heading)
    ]
    chosen = section.chosen(sorted(each.column for each in sources))
    sources = [each for each in sources if chosen in (None, each.column)]
    # Where none is of the variable asked for, reading them gives the refusal.
    return [each for each in sources if each.variable == section.file.options.variable] or sources


def _by_station(section: HeadedRows) -> dict[str, HeadedRows]:
    file = section.file
    column = station_column(columns_by_role(section.header.cells))
    if column is None:
        return {title_of(file, section.preamble).station(file, section.header.line): section}
    stations = stations_in(section, column, _padded)
    return {code: section.only(places) for code, places in stations.items()}


def _padded(cell: Cell) -> str:
    code = code_in(cell)
    return code.zfill(8) if code.isdigit() else code


def _add_station(section: HeadedRows, station: str, time: int, offered: list[_Source]) -> None:
    file = section.file
    choices = ([each for each in offered if each.variable == name] for name in _SOURCES)
    sources = [best for choice in choices if (best := _best(section, choice))]
    section, found = entries_in(section, time, [each.column for each in sources])
    for (variable, column, heading), entries in zip(sources, found, strict=True):
        unit = measure_in(as_text(section.header.at(column))).unit
        stated = Measure(variable, (variable == "stage" and unit) or _UNITS[variable])
        _, factor = agreed_measure(file, stated, section.header.line)
        values = entries["value"]
        entries["value"] = all_converted(np.where(values > _CODES_BELOW, values, np.nan), factor)
        if (status := section.columns.get(f"{heading}status")) is not None:
            statuses = section.rows.column(status)
            entries["grade"] = np.array(list(map(_grade, statuses.values)))[statuses.codes]
        add_logged(file, SeriesKey(station, variable), entries, accumulated=_is_counter(heading))


def _best(section: HeadedRows, sources: list[_Source]) -> _Source | None:
    """The first with readings. Two instruments differ, so one never patches the other."""
    found = {each: cells for each in sources if (cells := _readings(section, each.column))}
    if not found:
        return None
    best, *others = found
    for counter in (each for each in others if _is_counter(each.heading)):
        # A logger that is not set to work out each interval may still write zeros for it.
        if set(map(number_or_none, found[best])) == {0} and len(found[counter]) > 1:
            return counter
    for other in others:
        if sum(found[other].values()) > _FULLER * sum(found[best].values()):
            read, fuller = (section.header.at(each.column) for each in (best, other))
            note = Message(
                "%(read)s was read, though %(fuller)s has more values; --column chooses",
                read=read,
                fuller=fuller,
            )
            section.file.note(note)
    return best


def _readings(section: HeadedRows, column: int) -> dict[Cell, int]:
    """How often each reading comes in a column."""
    counts = section.rows.column(column).counts()
    return {cell: count for cell, count in counts.items() if is_reading(cell)}


def is_reading(cell: Cell) -> bool:
    """What is no number counts too, so that its row is reported."""
    number = number_or_none(cell)
    if number is None:
        return not is_blank(cell) and not key(cell).isdigit()
    return number > _CODES_BELOW


def _is_counter(heading: str) -> bool:
    return re.fullmatch(_COUNTER, heading) is not None


def _grade(status: Cell) -> int:
    """The service's 0, 1 and 2 are our grades. A code that it does not describe is a doubt."""
    number = 0 if is_blank(status) else number_or_none(status)
    return int(number) if number is not None and number in (0, 1, 2) else GRADES[SUSPECT]
