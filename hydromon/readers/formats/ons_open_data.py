"""ONS's open data: a row for each reservoir and day."""

from collections import defaultdict

from hydromon.messages import Message
from hydromon.readers.cells.codes import agreed_station, code_in, name_in
from hydromon.readers.cells.grid import Grid
from hydromon.readers.cells.measures import Measure, agreed_measure
from hydromon.readers.formats.records import Headings, Section, sections_of
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values
from hydromon.station import Station


def read_ons_open_data(grid: Grid, file: InputFile) -> Message | None:
    sections = sections_of(grid, file, _fits)
    entries: dict[str, list[DatedValue]] = defaultdict(list)
    for section in sections:
        _gather(section, entries)
    for code, dated in entries.items():
        add_values(file, SeriesKey(code, "flow"), dated)
    return Message("ONS open data file") if sections else None


def _fits(headings: Headings) -> bool:
    return headings.keys() >= {"idreservatorio", "dininstante"} and bool(_flows(headings))


def _flows(headings: Headings) -> list[int]:
    return sorted(at for name, at in headings.items() if name.startswith("valvazao"))


def _gather(section: Section, entries: dict[str, list[DatedValue]]) -> None:
    file, columns = section.file, section.columns
    agreed_measure(file, Measure("flow", "m3/s"), section.header.line)
    chosen = section.chosen(_flows(columns))
    flow = columns.get("valvazaonatural") if chosen is None else chosen
    if flow is None:
        cause = Message("this ONS file has no val_vazaonatural; name another flow with --column")
        raise file.refusal(cause, section.header.line)
    for row, moment, (value,) in section.dated(columns["dininstante"], [flow]):
        if value is None:
            continue
        try:
            code = agreed_station(file, code_in(section.cell(row, "idreservatorio")), row.line)
        except BadCellError as error:
            file.problem(row.line, error)
            continue
        if code not in entries:
            name, basin = (name_in(section.cell(row, h)) for h in ("nomreservatorio", "nombacia"))
            file.parsed.stations[code] = Station(code, name, basin=basin)
        entries[code].append(DatedValue(moment, value, row.line))
