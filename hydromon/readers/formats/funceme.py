"""FUNCEME's rain gauges in Ceará: a row a month, with a column for each day."""

from collections.abc import Iterable

from hydromon.messages import Message
from hydromon.months import days_in
from hydromon.readers.cells.codes import code_in, name_in
from hydromon.readers.cells.dates import first_day
from hydromon.readers.cells.grid import Grid, Row
from hydromon.readers.cells.measures import Measure, agreed_measure
from hydromon.readers.cells.numbers import number_or_none
from hydromon.readers.formats.records import numbers_in
from hydromon.readers.formats.sections import HeadedRows, Headings, sections_of
from hydromon.readers.formats.station_facts import is_elsewhere, located
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readings import Reading
from hydromon.station import Station

_DAYS = [f"dia{day}" for day in range(1, 32)]
_NO_SUCH_DAY, _MISSING = 888, 999
_SHARED = Message(
    "two gauges would share the code %(code)s; put each in a file of its own, and give it a code "
    "with --station"
)


def read_funceme(grid: Grid, file: InputFile) -> Message | None:
    sections = sections_of(grid, file, _fits)
    for section in sections:
        _add_months(section)
    return Message("FUNCEME file") if sections else None


def _fits(headings: Headings) -> bool:
    return headings.keys() >= {"postos", "anos", "meses", *_DAYS}


def _add_months(section: HeadedRows) -> None:
    """`Total` is not read: it is given even for a month that lacks days."""
    file = section.file
    agreed_measure(file, Measure("rain", "mm"), section.header.line)
    days = [section.columns[name] for name in _DAYS]
    section = section.without_remarks(section.columns["anos"], days)
    numbers = numbers_in(section, days)
    for row in section.rows:
        try:
            section.grid.check_width(section.header, row)
            month = first_day(*_year_and_month(section, row))
            found = (numbers[cell] for cell in row.pick(days[: days_in(month)]))
            values = tuple(None if day in (_NO_SUCH_DAY, _MISSING) else day for day in found)
            code = _station(section, row).code
        except BadCellError as error:
            file.problem(row.line, error)
            continue
        if values.count(None) < len(values):
            file.parsed.readings.append(Reading(code, "rain", month, days=values, line=row.line))


def _year_and_month(section: HeadedRows, row: Row) -> tuple[int, int]:
    cells = [section.cell(row, name) for name in ("anos", "meses")]
    year, month = map(number_or_none, cells)
    if year is None or month is None or not year.is_integer() or month not in range(1, 13):
        written = ", ".join(map(quoted, cells))
        raise BadCellError(Message("%(cells)s are not a year and a month", cells=written))
    return int(year), int(month)


def _station(section: HeadedRows, row: Row) -> Station:
    """A gauge has only a name, which others share, so `--station` may give it a code."""
    name = section.cell(row, "postos")
    code = section.file.options.station or code_in(name)
    position = (section.cell(row, axis) for axis in ("latitude", "longitude"))
    station = located(Station(code, name_in(name)), *position)
    first = section.file.parsed.stations.setdefault(code, station)
    if station.name != first.name or is_elsewhere(station, first):
        raise section.file.refusal(_SHARED.filled(code=code), row.line)
    return station


def check_namesakes(file: InputFile, stations: Iterable[Station]) -> None:
    """Refuse a part of a zip whose gauge has the name, and so the code, of an earlier one."""
    for station in stations:
        earlier = file.parsed.stations.get(station.code, station)
        if station.code == station.name and is_elsewhere(station, earlier):
            raise file.refusal(_SHARED.filled(code=station.code))
