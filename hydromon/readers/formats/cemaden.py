"""CEMADEN's rain gauges: a row a reading, in UTC, for all the gauges of a town or state."""

from hydromon.messages import Message
from hydromon.readers.cells.codes import name_in
from hydromon.readers.cells.grid import Cell, Grid, Row
from hydromon.readers.cells.measures import Measure, agreed_measure
from hydromon.readers.cells.text import key
from hydromon.readers.formats.records import add_logged, entries_in, stations_in
from hydromon.readers.formats.sections import HeadedRows, Headings, sections_of
from hydromon.readers.formats.station_facts import located
from hydromon.readers.input_file import InputFile, quoted
from hydromon.readers.tables.dated_values import SeriesKey
from hydromon.station import Station

_VALUES = ("valormedida", "medida", "valor")
_RIVER_STATION = "H"


def read_cemaden(grid: Grid, file: InputFile) -> Message | None:
    sections = sections_of(grid, file, _fits)
    for section in sections:
        _add_gauges(section)
    return Message("CEMADEN file") if sections else None


def _fits(headings: Headings) -> bool:
    named = headings.keys()
    # Anyone's table may have a `valor`.
    own = "valormedida" in named or named >= {"municipio", "uf", "nomeestacao"}
    return own and named >= {"codestacao", "datahora"} and not named.isdisjoint(_VALUES)


def _add_gauges(section: HeadedRows) -> None:
    file, columns = section.file, section.columns
    agreed_measure(file, Measure("rain", "mm"), section.header.line)
    time, measured = columns["datahora"], next(columns[n] for n in _VALUES if n in columns)
    if "sensor" in columns:
        section = section.without_remarks(time, [measured])
        sensors = section.rows.column(columns["sensor"])
        for other in filter(_is_not_rain, sensors.values):
            file.note(Message("%(what)s was not read", what=quoted(other)))
        section = section.only(~sensors.where(_is_not_rain))
    section, [entries] = entries_in(section, time, [measured])
    for code, places in stations_in(section, columns["codestacao"]).items():
        row = section.rows[int(places[0])]
        _check_is_rain(section, code, row)
        name, state = (name_in(section.cell(row, each)) for each in ("nomeestacao", "uf"))
        position = (section.cell(row, axis) for axis in ("latitude", "longitude"))
        file.parsed.stations[code] = located(Station(code, name, state=state), *position)
        add_logged(file, SeriesKey(code, "rain"), entries[places], in_utc=True)


def _is_not_rain(sensor: Cell) -> bool:
    return key(sensor) != "chuva"


def _check_is_rain(section: HeadedRows, code: str, row: Row) -> None:
    said = "sensor" in section.columns or section.file.options.variable
    if code.endswith(_RIVER_STATION) and not said:
        cause = Message(
            "%(code)s is a river station, whose values may be levels; if they are rain, give "
            "--variable rain",
            code=code,
        )
        raise section.file.refusal(cause, row.line)
