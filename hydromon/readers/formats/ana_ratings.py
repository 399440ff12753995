"""ANA's rating curves, from HidroWeb or the web service: a row a segment."""

import re
from datetime import date
from itertools import chain, pairwise
from typing import Literal

from hydromon.messages import Message
from hydromon.months import days_in
from hydromon.ratings import Segment
from hydromon.readers.cells.dates import Dates, looks_like_date
from hydromon.readers.cells.grid import Cell, Grid, Row, as_text
from hydromon.readers.cells.numbers import Numbers, is_blank, number_or_none
from hydromon.readers.formats.hidroweb_rows import ana_station, columns_of
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.series_keys import level_in

_VALIDITY = ("periodovalidadeinicio", "periodovalidadefim")
_RANGE = ("cotaminima", "cotamaxima")
_POWER = ("coefa", "coefh0", "coefn")
_POLYNOMIAL = ("coefa0", "coefa1", "coefa2", "coefa3")
# A year from 2201 on, or the last day that a spreadsheet can count
_FOR_EVER = re.compile(
    r"(?<![\d.,])(?!2[01]|2200)[2-9]\d{3}(?=-)|/(?!2[01]|2200)[2-9]\d{3}|^2958465"
)
_EMPTY = Message("a segment of a rating curve has no numbers or no range, and was left out")

_Fields = dict[str, Cell]
_Formula = tuple[Literal["power", "polynomial", "table"], tuple[float, ...]]


def read_ratings(grid: Grid, file: InputFile) -> Message | None:
    if not grid.opens_with(_is_header):
        return None
    for header, rows in grid.sections(_is_header):
        _add_segments(file, header, rows)
    return Message("file of rating curves")


def _is_header(row: Row) -> bool:
    return not str(row.cells[0])[:1].isdigit() and columns_of(row).keys() >= {*_VALIDITY, *_RANGE}


def _add_segments(file: InputFile, header: Row, rows: list[Row]) -> None:
    columns = columns_of(header)
    # One generation has no heading for the table, which is then whatever follows the last one.
    table = columns.get("tabelavazao", max(columns.values()) + 1)
    end = min((at for at in columns.values() if at > table), default=None)
    found = [
        (row.line, fields, _entries(row.cells[table:end]))
        for row in rows
        if _is_segment(fields := {name: row.at(at) for name, at in columns.items()})
    ]
    days = ((line, fields[name]) for line, fields, _ in found for name in _VALIDITY)
    dates = Dates(file, (day for day in days if not _is_open(day[1])), presumed="dmy")
    numeric = (*_RANGE, *_POWER, *_POLYNOMIAL)
    cells = ((line, [fields.get(name, "") for name in numeric]) for line, fields, _ in found)
    numbers = Numbers(file, cells, ",.")
    # A spreadsheet that changes the decimal mark leaves the tables, which are text, as they were.
    tabled = Numbers(file, ((line, [*chain(*entries)]) for line, _, entries in found), ",.")
    for line, fields, entries in found:
        try:
            formula = _formula(fields, entries, numbers, tabled)
            stages = formula and _stages(fields, formula, numbers)
            if not formula or not stages:
                file.note(_EMPTY, line)
                continue
            station = ana_station(file, fields.get("estacaocodigo"), line)
            level = level_in(fields.get("nivelconsistencia", ""))
            segment = Segment(station, level, *_validity(fields, dates), *stages, *formula, line)
        except BadCellError as error:
            file.problem(line, error)
            continue
        if segment.kind == "table" and any(a > b for a, b in pairwise(segment.numbers[1::2])):
            file.note(Message("in this rating table the flow falls as the stage rises"), line)
        file.parsed.ratings.append(segment)


def _is_segment(fields: _Fields) -> bool:
    """A footer is not, nor the preamble of a file that was pasted below."""
    first = as_text(fields.get("estacaocodigo", fields[_VALIDITY[0]]))
    return first[:1].isdigit() or looks_like_date(fields[_VALIDITY[0]])


def _entries(cells: list[Cell]) -> list[list[str]]:
    """A table's `flow|stage` entries, whether they share a cell or have one each."""
    parts = (part for cell in cells if cell != "" for part in as_text(cell).split(";"))
    return [[half.strip() for half in part.split("|")] for part in parts if part.strip("| ")]


def _is_open(end: Cell) -> bool:
    return is_blank(end) or bool(_FOR_EVER.search(as_text(end)))


def _validity(fields: _Fields, dates: Dates) -> tuple[date, date]:
    start, end = (fields[name] for name in _VALIDITY)
    first, last = _day(start, dates), date.max if _is_open(end) else _day(end, dates)
    if last < first:
        raise BadCellError(Message("the segment's validity ends before it starts"))
    return first, last


def _day(cell: Cell, dates: Dates) -> date:
    moment = dates[cell]
    if not 1 <= moment.day <= days_in(moment.month):
        raise BadCellError(Message("%(cell)s is not a date in the calendar", cell=quoted(cell)))
    return moment.month.replace(day=moment.day)


def _stages(fields: _Fields, formula: _Formula, numbers: Numbers) -> tuple[float, float] | None:
    lowest, highest = (numbers[fields[name]] for name in _RANGE)
    if formula[0] == "table":
        lowest = formula[1][0] if lowest is None else lowest
        highest = formula[1][-2] if highest is None else highest
    if lowest is None or highest is None or lowest == highest:
        return None
    if lowest > highest:
        raise BadCellError(Message("the segment's lowest stage is above its highest"))
    return lowest, highest


def _formula(
    fields: _Fields, entries: list[list[str]], numbers: Numbers, tabled: Numbers
) -> _Formula | None:
    curve = _type(fields, "TipoCurva", 2) or (2 if entries else 1)
    if curve == 2:
        return ("table", _table(entries, tabled)) if entries else None
    equation = _type(fields, "TipoEquacao", 4) or 1
    names = _POWER if equation == 1 else _POLYNOMIAL[:equation]
    given = [numbers[fields.get(name, "")] for name in names]
    if not any(given):
        return None
    known = tuple(each for each in given if each is not None)
    if len(known) < len(given):
        lacking = "Coef" + names[given.index(None)].removeprefix("coef").upper()
        raise BadCellError(Message("the equation has no %(heading)s", heading=lacking))
    if equation == 1 and min(known[0], known[2]) <= 0:
        raise BadCellError(Message("CoefA and CoefN must be above zero"))
    return "power" if equation == 1 else "polynomial", known


def _type(fields: _Fields, heading: str, most: int) -> int:
    """The number of a kind of curve or equation, or zero where none is given."""
    cell = fields.get(heading.lower(), "")
    number = 0 if is_blank(cell) else number_or_none(cell)
    if number is None or number not in range(most + 1):
        raise BadCellError(
            Message(
                "%(heading)s is %(cell)s, not a number from 1 to %(most)s",
                heading=heading,
                cell=quoted(cell),
                most=most,
            )
        )
    return int(number)


def _table(entries: list[list[str]], numbers: Numbers) -> tuple[float, ...]:
    flows: dict[float, float] = {}
    for entry in entries:
        flow, stage = map(numbers.__getitem__, entry) if len(entry) == 2 else (-1, -1)
        if flow is None and stage is not None:
            continue
        if flow is None or stage is None or flow < 0 or flows.setdefault(stage, flow) != flow:
            raise BadCellError(
                Message(
                    "%(cell)s does not fit a rating table, which gives each stage once, as "
                    "flow|stage",
                    cell=quoted("|".join(entry)),
                )
            )
    if len(flows) < 2:
        raise BadCellError(Message("a rating table needs two stages or more"))
    return tuple(chain(*sorted(flows.items())))
