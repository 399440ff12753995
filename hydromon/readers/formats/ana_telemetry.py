"""ANA's telemetry: loggers' files, and the items of its services' replies."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from hydromon.messages import Message
from hydromon.readers.cells.codes import agreed_station, code_in
from hydromon.readers.cells.grid import Cell, Grid, Row, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure, measure_in
from hydromon.readers.cells.numbers import converted, is_blank, number_or_none
from hydromon.readers.cells.text import key
from hydromon.readers.formats.records import Headings, Section, add_logged, sections_of
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey
from hydromon.readers.tables.headings import columns_by_role
from hydromon.readers.tables.series_keys import station_column
from hydromon.readers.tables.titles import title_of
from hydromon.readings import BAD, SUSPECT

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
_DOUBTS: dict[float | None, str] = {0: "", 2: BAD}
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
        rows = section.data_rows(time, [each.column for each in offered])
        for station, own in _by_station(section, rows).items():
            _add_station(replace(section, rows=own), station, time, offered)
    return Message("ANA telemetry file") if sections else None


def _fits(headings: Headings) -> bool:
    if headings.keys().isdisjoint(_TIMES):
        return False
    plain = any(headings.keys() >= layout for layout in _PLAIN_LAYOUTS)
    return plain or any(map(_ITS_OWN.fullmatch, headings))


def _offered(section: Section) -> list[_Source]:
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


def _by_station(section: Section, rows: list[Row]) -> dict[str, list[Row]]:
    file = section.file
    column = station_column(columns_by_role(section.header.cells))
    if column is None:
        return {title_of(file, section.preamble).station(file, section.header.line): rows}
    stations = defaultdict(list)
    for row in rows:
        try:
            code = code_in(row.at(column))
            code = agreed_station(file, code.zfill(8) if code.isdigit() else code, row.line)
            stations[code].append(row)
        except BadCellError as error:
            file.problem(row.line, error)
    return stations


def _add_station(section: Section, station: str, time: int, offered: list[_Source]) -> None:
    file = section.file
    choices = ([each for each in offered if each.variable == name] for name in _SOURCES)
    sources = [best for choice in choices if (best := _best(section, choice))]
    dated = list(section.dated(time, [each.column for each in sources]))
    for at, (variable, column, heading) in enumerate(sources):
        unit = measure_in(as_text(section.header.at(column))).unit
        stated = Measure(variable, (variable == "stage" and unit) or _UNITS[variable])
        _, factor = agreed_measure(file, stated, section.header.line)
        status = section.columns.get(f"{heading}status")
        entries = [
            DatedValue(moment, converted(value, factor), row.line, _doubt(row.at(status)))
            for row, moment, values in dated
            if (value := values[at]) is not None and value > _CODES_BELOW
        ]
        add_logged(file, SeriesKey(station, variable), entries, accumulated=_is_counter(heading))


def _best(section: Section, sources: list[_Source]) -> _Source | None:
    """The first with readings. Two instruments differ, so one never patches the other."""
    found = {
        source: cells
        for source in sources
        if (cells := set(filter(_is_reading, {row.at(source.column) for row in section.rows})))
    }
    if not found:
        return None
    best, *others = found
    for counter in (each for each in others if _is_counter(each.heading)):
        # A logger that is not set to work out each interval may still write zeros for it.
        if set(map(number_or_none, found[best])) == {0} and len(found[counter]) > 1:
            return counter
    for other in others:
        if _count(section, other, found[other]) > 1.25 * _count(section, best, found[best]):
            read, fuller = (section.header.at(each.column) for each in (best, other))
            note = Message(
                "%(read)s was read, though %(fuller)s has more values; --column chooses",
                read=read,
                fuller=fuller,
            )
            section.file.note(note)
    return best


def _count(section: Section, source: _Source, readings: set[Cell]) -> int:
    return sum(row.at(source.column) in readings for row in section.rows)


def _is_reading(cell: Cell) -> bool:
    """What is no number counts too, so that its row is reported."""
    number = number_or_none(cell)
    if number is None:
        return not is_blank(cell) and not key(cell).isdigit()
    return number > _CODES_BELOW


def _is_counter(heading: str) -> bool:
    return re.fullmatch(_COUNTER, heading) is not None


def _doubt(status: Cell) -> str:
    return "" if is_blank(status) else _DOUBTS.get(number_or_none(status), SUSPECT)
