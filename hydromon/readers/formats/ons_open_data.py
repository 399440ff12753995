"""ONS's open data: a row for each reservoir and day."""

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.codes import name_in
from hydromon.readers.cells.grid import Grid
from hydromon.readers.cells.measures import Measure, agreed_measure
from hydromon.readers.formats.records import entries_in, stations_in
from hydromon.readers.formats.sections import HeadedRows, Headings, sections_of
from hydromon.readers.input_file import InputFile
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values
from hydromon.readers.tables.stamped import unstamped
from hydromon.station import Station


def read_ons_open_data(grid: Grid, file: InputFile) -> Message | None:
    sections = sections_of(grid, file, _fits)
    for section in sections:
        _add_reservoirs(section)
    return Message("ONS open data file") if sections else None


def _fits(headings: Headings) -> bool:
    return headings.keys() >= {"idreservatorio", "dininstante"} and bool(_flows(headings))


def _flows(headings: Headings) -> list[int]:
    return sorted(at for name, at in headings.items() if name.startswith("valvazao"))


def _add_reservoirs(section: HeadedRows) -> None:
    file, columns = section.file, section.columns
    agreed_measure(file, Measure("flow", "m3/s"), section.header.line)
    chosen = section.chosen(_flows(columns))
    flow = columns.get("valvazaonatural") if chosen is None else chosen
    if flow is None:
        cause = Message("this ONS file has no val_vazaonatural; name another flow with --column")
        raise file.refusal(cause, section.header.line)
    section, [entries] = entries_in(section, columns["dininstante"], [flow])
    known = ~np.isnan(entries["value"])
    section, entries = section.only(known), entries[known]
    for code, places in stations_in(section, columns["idreservatorio"]).items():
        row = section.rows[int(places[0])]
        name, basin = (name_in(section.cell(row, each)) for each in ("nomreservatorio", "nombacia"))
        file.parsed.stations[code] = Station(code, name, basin=basin)
        add_values(file, SeriesKey(code, "flow"), map(DatedValue._make, unstamped(entries[places])))
