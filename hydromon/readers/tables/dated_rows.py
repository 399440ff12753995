"""From the rows of a long or wide table to each series' entries, a column at a time."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.alignment import slipped
from hydromon.readers.cells.clocks import NO_CLOCK, seconds_and_offset
from hydromon.readers.cells.coded import Coded, Indices, Mask
from hydromon.readers.cells.dates import looks_like_date
from hydromon.readers.cells.grid import Grid
from hydromon.readers.cells.numbers import Numbers, all_converted, is_number
from hydromon.readers.cells.rows import Cell, Row, Rows, as_text
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.blocks import Block
from hydromon.readers.tables.columns import ValueColumn
from hydromon.readers.tables.dated_values import SeriesKey
from hydromon.readers.tables.flags import grades_of
from hydromon.readers.tables.headings import is_for_remarks, is_summary
from hydromon.readers.tables.mixing import refuse_mixing
from hydromon.readers.tables.rain_marks import TRACE, is_trace
from hydromon.readers.tables.row_dates import days_and_clocks, stamps_of
from hydromon.readers.tables.series_keys import SeriesKeys, station_column
from hydromon.readers.tables.stamped import Stamped

_SEPARATORS_AS_SPACES = str.maketrans(";,|", "   ")
_DATING_ROLES = ("date", "year", "month", "day", "time", "minute")
_FIGURES = re.compile(r"(?:[-/]*[0-9]){5,}[-/]*")


@dataclass(frozen=True)
class DatedTable:
    grid: Grid
    block: Block
    roles: dict[str, int]
    columns: list[ValueColumn]


class _Faults:
    """The first fault of each row."""

    def __init__(self, rows: Rows) -> None:
        self._lines = rows.lines
        self._causes: dict[int, Message] = {}
        self.sound = np.ones(len(rows), bool)

    def add(self, places: Indices | list[int], cause: Message) -> None:
        for line in self._lines[places].tolist():
            self._causes.setdefault(line, cause)
        self.sound[places] = False

    def tell(self, file: InputFile) -> None:
        for line in sorted(self._causes):
            file.problem(line, self._causes[line])


def entries_of(file: InputFile, table: DatedTable) -> dict[SeriesKey, Stamped]:
    header, roles, rows = table.block.header, table.roles, table.block.rows
    days, clocks = days_and_clocks(rows, roles)
    kept = ~_remarks(table, days)
    keys = SeriesKeys(file, table.block, roles, table.columns, rows.only(kept))
    kept[kept] = keys.wanted()
    rows, indices = rows.only(kept), [column.index for column in table.columns]
    faults = _Faults(rows)
    for at, cause in slipped(table.grid, header, rows, indices, _wordy(header, indices)):
        faults.add([at], cause)
    stamps = stamps_of(
        file, header, roles, rows.lines, (days.only(kept), clocks.only(kept)), faults.add
    )
    found = _by_series(file, table, rows, keys, stamps, faults)
    read = [*indices, *(roles[role] for role in _DATING_ROLES if role in roles)]
    for series, entries in found.items():
        refuse_mixing(file, header, rows, read, series.variable, entries)
    faults.tell(file)
    keys.refuse_if_all_left_out(bool(found))
    return found


def _wordy(header: Row, values: list[int]) -> list[int]:
    after = (at + 1 for at in values if at + 1 < len(header.cells) and at + 1 not in values)
    return [at for at in after if header.at(at) == "" or is_for_remarks(as_text(header.at(at)))]


def _by_series(
    file: InputFile,
    table: DatedTable,
    rows: Rows,
    keys: SeriesKeys,
    stamps: Stamped,
    faults: _Faults,
) -> dict[SeriesKey, Stamped]:
    numbers = Numbers.of(file, table.grid, rows, [column.index for column in table.columns])
    values, traces = [], []
    for column in table.columns:
        read, errors = numbers.column(rows, column.index)
        values.append(read)
        traces.append(rows.shapes(column.index).where(is_trace))
        for at, error in errors.items():
            if not traces[-1][at]:
                faults.add([at], error.message)
    placing = [at for role, at in table.roles.items() if role != "quality"]
    grades = grades_of(table.block.header, rows, table.columns, placing)
    pieces: dict[SeriesKey, list[Stamped]] = defaultdict(list)
    for label, places in keys.labels(rows).groups():
        places = places[faults.sound[places]]
        try:
            targets = keys.of(label, int(stamps["line"][places[0]])) if len(places) else []
        except BadCellError as error:
            faults.add(places, error.message)
            continue
        for at, target in enumerate(targets):
            if target is None:
                keys.leave_out(label, stamps["line"][places])
                continue
            series, factor = target
            # Most long files are of one series, which needs no copy.
            whole = len(places) == len(stamps) and len(targets) == 1
            piece = stamps if whole else stamps.take(places)
            piece["value"], piece["grade"] = (
                all_converted(values[at][places], factor),
                grades[at][places],
            )
            if hour := table.columns[at].time:
                piece["second"] = (seconds_and_offset(hour) or (NO_CLOCK,))[0]
            _add_traces(file, series, piece, traces[at][places])
            if series.variable == "rain" and "time" in table.roles:
                piece = _with_hours(piece, places, faults)
            pieces[series].append(piece)
    return {series: _in_order(parts) for series, parts in pieces.items()}


def _add_traces(file: InputFile, series: SeriesKey, piece: Stamped, traces: Mask) -> None:
    for line in piece["line"][traces].tolist():
        if series.variable == "rain":
            file.note(TRACE, line)
        else:
            file.problem(line, Message("only rain has a trace; write a number or leave it empty"))
    if series.variable == "rain":
        piece["value"][traces] = 0


def _with_hours(piece: Stamped, places: Indices, faults: _Faults) -> Stamped:
    """Among hours of rain, a row with none may be their total, and would be counted twice."""
    hourless = (piece["second"] == NO_CLOCK) & (piece["day"] > 0) & ~np.isnan(piece["value"])
    if not hourless.any() or not (piece["second"] > 0).any():
        return piece
    faults.add(places[hourless], Message("the hour is missing"))
    return piece.compress(~hourless)


def _in_order(parts: list[Stamped]) -> Stamped:
    if len(parts) == 1:
        return parts[0]
    whole: Stamped = np.concatenate(parts)
    whole[:] = whole[np.argsort(whole["line"], kind="stable")]
    return whole


def _remarks(table: DatedTable, days: Coded[str]) -> Mask:
    """The rows that are totals, comments, titles or footers."""
    rows = table.block.rows
    remarks = rows.shapes(0).where(lambda first: first.startswith(("# ", "//")))
    undated = np.flatnonzero(
        ~days.where(lambda day: _FIGURES.fullmatch(day) or looks_like_date(day))
    )
    column = station_column(table.roles)
    counts = rows.column(column).counts() if len(undated) and column is not None else {}
    # One that comes on a single row may be the start of a footer.
    stations = {code for code, count in counts.items() if code and count > 1}
    for at, row in zip(undated.tolist(), rows.only(undated), strict=True):
        remarks[at] |= _is_remark(table, row, days.values[days.codes[at]], stations)
    return remarks


def _is_remark(table: DatedTable, row: Row, date: str, stations: set[Cell]) -> bool:
    # A `Média` that only says what kind of value this is must not hide a mistyped date.
    labels = row.cells
    if any(map(str.isdigit, date)):
        places = {0, *map(table.roles.get, _DATING_ROLES)} - {table.roles.get("statistic")}
        labels = row.pick(places)
    if str(row.cells[0]).startswith("#") or any(map(is_summary, labels)):
        return True
    if date != "" and row.at(station_column(table.roles)) in stations:
        return False
    if any(is_number(row.at(column.index)) for column in table.columns):
        return False
    # A row typed with another separator falls into one cell, and must not pass for a footer.
    fragments = row.text().translate(_SEPARATORS_AS_SPACES).split()
    return not (any(map(looks_like_date, fragments[:3])) and is_number(fragments[-1]))
