"""CEMADEN's rain gauges: a row a reading, in UTC, for all the gauges of a town or state."""

from collections import defaultdict

from hydromon.messages import Message
from hydromon.readers.cells.codes import agreed_station, code_in, name_in
from hydromon.readers.cells.grid import Grid, Row
from hydromon.readers.cells.measures import Measure, agreed_measure
from hydromon.readers.cells.text import key
from hydromon.readers.formats.records import Headings, Section, add_logged, sections_of
from hydromon.readers.formats.station_facts import located
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey
from hydromon.station import Station

_VALUES = ("valormedida", "medida", "valor")
_RIVER_STATION = "H"


def read_cemaden(grid: Grid, file: InputFile) -> Message | None:
    sections = sections_of(grid, file, _fits)
    entries: dict[str, list[DatedValue]] = defaultdict(list)
    for section in sections:
        _gather(section, entries)
    for code, logged in entries.items():
        add_logged(file, SeriesKey(code, "rain"), logged, in_utc=True)
    return Message("CEMADEN file") if sections else None


def _fits(headings: Headings) -> bool:
    named = headings.keys()
    # Anyone's table may have a `valor`.
    own = "valormedida" in named or named >= {"municipio", "uf", "nomeestacao"}
    return own and named >= {"codestacao", "datahora"} and not named.isdisjoint(_VALUES)


def _gather(section: Section, entries: dict[str, list[DatedValue]]) -> None:
    file, columns = section.file, section.columns
    agreed_measure(file, Measure("rain", "mm"), section.header.line)
    measured = next(columns[name] for name in _VALUES if name in columns)
    for row, moment, (value,) in section.dated(columns["datahora"], [measured]):
        if "sensor" in columns and key(sensor := section.cell(row, "sensor")) != "chuva":
            file.note(Message("%(what)s was not read", what=quoted(sensor)), row.line)
            continue
        try:
            code = agreed_station(file, code_in(section.cell(row, "codestacao")), row.line)
        except BadCellError as error:
            file.problem(row.line, error)
            continue
        if code not in entries:
            _check_is_rain(section, code, row)
            name, state = (name_in(section.cell(row, each)) for each in ("nomeestacao", "uf"))
            position = (section.cell(row, axis) for axis in ("latitude", "longitude"))
            file.parsed.stations[code] = located(Station(code, name, state=state), *position)
        entries[code].append(DatedValue(moment, value, row.line))


def _check_is_rain(section: Section, code: str, row: Row) -> None:
    said = "sensor" in section.columns or section.file.options.variable
    if code.endswith(_RIVER_STATION) and not said:
        cause = Message(
            "%(code)s is a river station, whose values may be levels; if they are rain, give "
            "--variable rain",
            code=code,
        )
        raise section.file.refusal(cause, row.line)
