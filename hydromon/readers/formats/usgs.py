"""USGS daily flows, in the tab-separated RDB format."""

import re
from collections import defaultdict

from hydromon.messages import Message
from hydromon.readers.cells.codes import agreed_station, name_in
from hydromon.readers.cells.dates import Dates
from hydromon.readers.cells.grid import Grid, Row, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure
from hydromon.readers.cells.numbers import Numbers, converted
from hydromon.readers.cells.text import key
from hydromon.readers.formats.usgs_codes import site_code, status_of
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values
from hydromon.station import Station

_DAILY_FLOW = key("00060_00003")
_WIDTH = re.compile(r"[0-9]*[sdn]", re.IGNORECASE)
_SITE = re.compile(r"# +USGS +([0-9]{8,15}) +(\D.*)")


def read_rdb(grid: Grid, file: InputFile) -> Message | None:
    if not grid.opens_with(_is_header):
        return None
    names = {
        site[1]: name_in(site[2])
        for row in grid.rows
        if _is_comment(row) and (site := _SITE.fullmatch(row.text()))
    }
    sections = list(grid.sections(_is_header))
    if not [header for header, rows in sections if _read_site(file, grid, header, rows)]:
        raise file.nothing(
            Message("this USGS file has no daily mean flow (a column ending 00060_00003)")
        )
    for code in {reading.station for reading in file.parsed.readings} & names.keys():
        file.parsed.stations[code] = Station(code, name=names[code])
    return Message("USGS RDB file")


def _is_comment(row: Row) -> bool:
    return str(row.cells[0]).startswith(("#", "```"))


def _is_header(row: Row) -> bool:
    return "USGS" not in row.cells and {"agencycd", "siteno"} <= set(map(key, row.cells))


def _read_site(file: InputFile, grid: Grid, header: Row, rows: list[Row]) -> bool:
    """Read the rows under one header, if it has daily flows. Each site has its own."""
    columns = {key(cell): at for at, cell in enumerate(header.cells)}
    flows = [name for name in columns if name.endswith(_DAILY_FLOW)]
    date = columns.get("datetime", columns.get("date"))
    if not flows or date is None:
        file.note(Message("a site with no daily mean flow was not read"), header.line)
        return False
    if len(flows) > 1:
        file.note(Message("of several flow columns, the first with a value was read"), header.line)
    variable, factor = agreed_measure(file, Measure("flow", "ft3/s"), header.line)
    rows = [r for r in rows if not _is_comment(r) and not _WIDTH.fullmatch(as_text(r.at(date)))]
    dates = Dates(file, ((row.line, row.at(date)) for row in rows))
    numbers = Numbers.of(file, grid, rows, [columns[name] for name in flows], ".")
    entries: dict[str, list[DatedValue]] = defaultdict(list)
    for row in rows:
        try:
            grid.check_width(header, row)
            moment = dates[row.at(date)]
            code = agreed_station(file, site_code(row.at(columns["siteno"])), row.line)
            values = {name: numbers[row.at(columns[name])] for name in flows}
        except BadCellError as error:
            file.problem(row.line, error)
            continue
        name = next((name for name in flows if values[name] is not None), flows[0])
        qualifier = as_text(row.at(columns.get(f"{name}cd")))
        status = status_of(qualifier, has_value=values[name] is not None)
        entries[code].append(DatedValue(moment, converted(values[name], factor), row.line, status))
    for code, dated in entries.items():
        add_values(file, SeriesKey(code, variable), dated)
    return True
