"""Tables with a row for each date: long (a station column) or wide (a column a station)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from hydromon.readers.codes import agreed_station, code_in
from hydromon.readers.columns import ValueColumn, value_columns
from hydromon.readers.dates import Dates, looks_like_date
from hydromon.readers.grid import Cell, Grid, Row, as_text
from hydromon.readers.headings import is_summary, roles_in
from hydromon.readers.measures import Measure, agreed_measure, measure_in, unit_named
from hydromon.readers.months import Entry, Series, add_entries, stand_for_months
from hydromon.readers.numbers import Numbers, converted, is_number
from hydromon.readers.results import StationFacts
from hydromon.readers.source import BadCellError, Source, quoted
from hydromon.readers.text import key
from hydromon.readers.titles import Title, title_of
from hydromon.readings import RAW, REVIEWED, UNSTATED
from hydromon.variables import VARIABLES

_HEADER_WITHIN = 100
_LEVELS = {"": UNSTATED, "1": RAW, "bruto": RAW, "2": REVIEWED, "consistido": REVIEWED}


@dataclass(frozen=True)
class _Table:
    title: Title
    header: Row
    rows: list[Row]
    column: dict[str, int]
    """The first column of each role."""
    separator: str | None

    @property
    def station_column(self) -> int | None:
        return self.column.get("code", self.column.get("station"))

    def date_of(self, row: Row) -> Cell:
        at = self.column
        if "date" in at:
            cell = row.at(at["date"])
        else:
            parts = [as_text(row.at(at[part])) for part in ("year", "month", "day") if part in at]
            cell = "-".join(parts) if any(parts) else ""
        time = as_text(row.at(at["time"])) if "time" in at else ""
        return f"{as_text(cell)} {_clock(time)}" if time and cell else cell


def read_dated_table(grid: Grid, source: Source) -> str | None:
    kinds = [_read_table(source, table) for table in _tables(grid, source)]
    return kinds[0] if kinds else None


def _tables(grid: Grid, source: Source) -> Iterator[_Table]:
    """The table, or each of several that were pasted one under another."""
    rows = grid.rows
    found = _find_header(rows[:_HEADER_WITHIN], source)
    if found is None:
        return
    first, column = found
    mark = key(rows[first].at(column.get("date", column.get("year"))))
    starts = [first] + [
        number
        for number in range(first + 1, len(rows))
        if mark and _repeats_header(rows[number], mark)
    ]
    title = title_of(source, [grid.sheet_name, *(row.text() for row in rows[:first])])
    for start, end in pairwise([*starts, len(rows)]):
        if start > first:
            column = _date_columns(rows[start]) or column
            above = title_of(source, [r.text() for r in rows[start - 3 : start] if _is_prose(r)])
            named = above if above.code else title
            title = Title(named.code, named.name, above.measure.over(title.measure))
        yield _Table(title, rows[start], rows[start + 1 : end], column, grid.separator)


def _repeats_header(row: Row, mark: str) -> bool:
    cells = row.cells
    return any(isinstance(c, str) and c[:1].lower() == mark[0] and key(c) == mark for c in cells)


def _is_prose(row: Row) -> bool:
    return not any(map(looks_like_date, row.cells)) and sum(c != "" for c in row.cells) <= 2


def _find_header(rows: list[Row], source: Source) -> tuple[int, dict[str, int]] | None:
    for number, row in enumerate(rows):
        # `Data: 01/02/2020` above a table is when it was exported.
        if (column := _date_columns(row)) and not any(map(looks_like_date, row.cells)):
            return number, column
    for number, (row, below) in enumerate(pairwise(rows)):
        dated = [i for i, cell in enumerate(below.cells) if looks_like_date(cell)]
        if dated and any(map(is_number, below.cells)) and len(row.cells) > 1:
            if any(map(looks_like_date, row.cells)):
                cause = "the table has no header; add one such as station,date,value"
                raise source.refusal(cause, row.line)
            column = _first_columns(row)
            return number, {r: i for r, i in column.items() if i != dated[0]} | {"date": dated[0]}
    return None


def _first_columns(row: Row) -> dict[str, int]:
    return {role: column for column, role in reversed(roles_in(row.cells).items())}


def _date_columns(row: Row) -> dict[str, int] | None:
    """The roles in a header, with `date` set unless year and month have columns of their own."""
    column = _first_columns(row)
    if len(row.cells) < 2 or sum(cell != "" for cell in row.cells) < 2:
        return None
    if "date" in column or {"year", "month"} <= column.keys():
        return column
    for role in ("day", "month", "time"):
        if role in column:
            column["date"] = column.pop(role) if role == "time" else column[role]
            return column
    return None


def _clock(time: str) -> str:
    """An hour column's `7`, `0700 UTC` or `1900-01-01 07:00` as `7:00`."""
    digits = time.removesuffix(" UTC").rstrip("h")
    if digits.isdigit():
        return f"{digits}:00" if len(digits) <= 2 else f"{digits[:-2]}:{digits[-2:]}"
    return time.split(" ", 1)[1] if looks_like_date(time) and " " in time else time


def _read_table(source: Source, table: _Table) -> str:
    if {"lead", "origin"} <= table.column.keys():
        raise source.nothing("a table of forecasts, not of observations")
    if "row" in table.column and table.station_column is None and _ids_repeat(table):
        table.column["code"] = table.column["row"]
    taken = set(roles_in(table.header.cells)) | set(table.column.values())
    long = table.station_column is not None
    columns = value_columns(source, table.header, table.rows, taken, long=long)
    if not columns and table.rows:
        raise source.nothing("a table with dates but no column of values")
    rows = [row for row in table.rows if not _is_remark(table, row, columns)]
    entries = _entries(source, table, rows, columns)
    everywhere = {entry.moment for dated in entries.values() for entry in dated}
    monthly = stand_for_months(everywhere)
    for series, dated in entries.items():
        # One table may hold daily and monthly series, but a date or two cannot show that.
        moments = {entry.moment for entry in dated}
        by_month = stand_for_months(moments) if len(moments) >= 3 else monthly
        if VARIABLES[series.variable].aggregation == "samples":
            by_month = by_month and all(moment.day == 1 for moment in moments)
        add_entries(source, series, dated, monthly=by_month)
    if monthly and len(everywhere) == 1 and everywhere.pop().day:
        source.note("the only date is the first of a month, and was read as that whole month")
    return "wide table" if any(column.title for column in columns) else "long table"


def _ids_repeat(table: _Table) -> bool:
    """Whether a column headed `id` names stations, rather than numbering the rows."""
    ids = [row.at(table.column["row"]) for row in table.rows]
    return key(table.header.at(table.column["row"])) == "id" and len(set(ids)) < len(ids)


def _is_remark(table: _Table, row: Row, columns: list[ValueColumn]) -> bool:
    """Whether a row is a total, a comment, a title or a footer."""
    if isinstance(row.cells[0], str) and row.cells[0].startswith(("#", "//")):
        return row.cells[0][1:2] in " /#" or not looks_like_date(table.date_of(row))
    cell = table.date_of(row)
    if isinstance(cell, float) or cell.replace("-", "").replace("/", "").isdigit():
        return False
    if looks_like_date(cell):
        return False
    if any(map(is_summary, [*row.cells, *cell.split("-")])):
        return True
    if any(is_number(row.at(column.index)) for column in columns):
        return False
    # A row typed with another separator falls into one cell, and must not pass for a footer.
    return not any(map(looks_like_date, _fragments(row))) or not is_number(_fragments(row)[-1])


def _fragments(row: Row) -> list[str]:
    return row.text().translate(str.maketrans(";,|", "   ")).split() or [""]


def _entries(
    source: Source, table: _Table, rows: list[Row], columns: list[ValueColumn]
) -> dict[Series, list[Entry]]:
    cells = [table.date_of(row) for row in rows]
    dates = Dates(source, zip((row.line for row in rows), cells, strict=True))
    numbers = Numbers(
        source,
        ((row.line, [row.at(column.index) for column in columns]) for row in rows),
        presumed="." if table.separator == "," else "",
    )
    labels = [table.station_column, *map(table.column.get, ("variable", "unit", "level"))]
    described: dict[tuple[Cell, ...], list[tuple[Series, float]]] = {}
    entries: dict[Series, list[Entry]] = defaultdict(list)
    for row, cell in zip(rows, cells, strict=True):
        try:
            _check_width(table, row)
            moment = dates[cell]
            if _is_not_observed(table, row):
                source.note("a filled or bad value was left out", row.line)
                continue
            values = [numbers[row.at(column.index)] for column in columns]
            label = tuple(map(row.at, labels))
            if label not in described:
                described[label] = [_series_of(source, table, row, each) for each in columns]
        except BadCellError as error:
            source.problem(row.line, error)
            continue
        for (series, factor), value in zip(described[label], values, strict=True):
            entries[series].append(Entry(moment, converted(value, factor), row.line))
    return entries


def _check_width(table: _Table, row: Row) -> None:
    """Refuse a row that an unquoted decimal comma, or the like, has pushed past the header."""
    header = table.header.cells
    width = len(header)
    if table.separator == "," and header[-1] == "":
        width = max(column for column, cell in enumerate(header) if cell != "") + 1
        if not as_text(row.at(width)).isdigit():
            width = len(header)
    if len(row.cells) > width and any(cell != "" for cell in row.cells[width:]):
        raise BadCellError(
            f"the row has more cells than the header's {width}; look for a stray separator"
        )


def _is_not_observed(table: _Table, row: Row) -> bool:
    at = table.column
    return ("origin" in at and key(row.at(at["origin"])) == "filled") or (
        "quality" in at and key(row.at(at["quality"])) == "bad"
    )


def _series_of(
    source: Source, table: _Table, row: Row, column: ValueColumn
) -> tuple[Series, float]:
    """The series that a cell belongs to, and the factor to that series' unit."""
    at = table.column
    stated = _stated(row.at(at.get("variable")), row.at(at.get("unit")))
    measure = stated.over(column.measure).over(table.title.measure)
    line = row.line if any(stated) else table.header.line
    variable, factor = agreed_measure(source, measure, line)
    level = _LEVELS.get(key(as_text(row.at(at.get("level")))))
    if level is None:
        raise BadCellError(f"{quoted(row.at(at['level']))} is not a consistency level: 1 or 2")
    return Series(_station_of(source, table, row, column), variable, level), factor


def _stated(variable: Cell, unit: Cell) -> Measure:
    measure = measure_in(as_text(variable))
    if variable != "" and (measure.variable is None or measure.rest):
        raise BadCellError(f"{quoted(variable)} is not a variable: use {', '.join(VARIABLES)}")
    return Measure(measure.variable, unit_named(as_text(unit)) or measure.unit)


def _station_of(source: Source, table: _Table, row: Row, column: ValueColumn) -> str:
    if table.station_column is None:
        return (column.title or table.title).station(source, table.header.line)
    cell = row.at(table.station_column)
    if cell == "" and source.options.station:
        return source.options.station
    code = agreed_station(source, code_in(cell), row.line)
    at = table.column
    name = as_text(row.at(at.get("name", at.get("station") if "code" in at else None)))
    if name:
        source.parsed.stations.setdefault(code, StationFacts(name=" ".join(name.split())))
    return code
