"""Tables with a row for each date: long (a station column) or wide (a column a station)."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise

from hydromon.messages import Message
from hydromon.readers.cells.clocks import time_in
from hydromon.readers.cells.dates import Dates, looks_like_date
from hydromon.readers.cells.grid import HEADER_WITHIN, Cell, Grid, Row, as_text
from hydromon.readers.cells.measures import variable_called
from hydromon.readers.cells.numbers import Numbers, converted, is_number
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.blocks import Block, blocks_of
from hydromon.readers.tables.columns import ValueColumn, value_columns
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values, stand_for_months
from hydromon.readers.tables.headings import (
    columns_by_role,
    is_summary,
    roles_in,
    suggests_a_counter,
)
from hydromon.readers.tables.series_keys import SeriesKeys, station_column
from hydromon.variables import VARIABLES

_SEPARATORS_AS_SPACES = str.maketrans(";,|", "   ")
_PLACING_ROLES = ("date", "year", "month", "day", "time", "code", "station")
_ROWS_SAMPLED = 20


@dataclass(frozen=True)
class _Table:
    grid: Grid
    block: Block
    roles: dict[str, int]
    columns: list[ValueColumn]
    stations: set[Cell]
    """Those that come on more than one row, and so are not the start of a footer."""


def read_dated_table(grid: Grid, file: InputFile) -> Message | None:
    found = _find_header(grid.rows[:HEADER_WITHIN], file)
    if found is None:
        return None
    first, roles = found
    if {"lead", "origin"} <= roles.keys():
        raise file.nothing(Message("this is a table of forecasts, not of observations"))
    date_heading = as_text(grid.rows[first].at(roles.get("date", roles.get("year"))))
    spellings = {date_heading, date_heading.upper(), date_heading.lower()} - {""}
    wide = False
    for block in blocks_of(file, grid, first, lambda row: not spellings.isdisjoint(row.cells)):
        table = _table(file, grid, block, _date_roles(block.header) or roles)
        counter = any(suggests_a_counter(column.heading) for column in table.columns)
        _add_series(file, _entries(file, table), key(date_heading) in ("dia", "day"), counter)
        wide = wide or any(column.title for column in table.columns)
    return Message("wide table") if wide else Message("long table")


def _find_header(rows: list[Row], file: InputFile) -> tuple[int, dict[str, int]] | None:
    """The row that names a date column or, failing that, the row above the first date."""
    for number, row in enumerate(rows):
        if roles := _date_roles(row):
            return number, roles
    for number, (row, below) in enumerate(pairwise(rows)):
        dated = [column for column, cell in enumerate(below.cells) if looks_like_date(cell)]
        if dated and any(map(is_number, below.cells)) and len(row.cells) > 1:
            if any(map(looks_like_date, row.cells)):
                cause = Message("the table has no header; add one such as station,date,value")
                raise file.refusal(cause, row.line)
            others = {r: at for r, at in columns_by_role(row.cells).items() if at != dated[0]}
            return number, others | {"date": dated[0]}
    return None


def _date_roles(row: Row) -> dict[str, int] | None:
    """The roles in a header, with `date` set unless year and month have columns of their own."""
    roles = columns_by_role(row.cells)
    filled = [cell for cell in row.cells if cell != ""]
    # `Data: 01/02/2020` above a table is when it was exported.
    if not roles or len(filled) < 2 or any(map(looks_like_date, filled)):
        return None
    if "date" in roles or {"year", "month"} <= roles.keys():
        return roles
    for role in ("day", "month", "time"):
        if role in roles:
            roles["date"] = roles.pop(role)
            return roles
    return None


def _table(file: InputFile, grid: Grid, block: Block, roles: dict[str, int]) -> _Table:
    header, rows = block.header, block.rows
    _refuse_side_by_side(file, block)
    roles = _roles_by_content(block) | roles
    if station_column(roles) is None:
        roles = roles | _station_by_another_name(file, block, roles)
    taken = {*roles_in(header.cells), *roles.values()}
    columns = value_columns(file, header, rows, taken, long=station_column(roles) is not None)
    if rows and not columns:
        raise file.nothing(Message("this table has dates, but no column of values"))
    counts = Counter(row.at(station_column(roles)) for row in rows)
    return _Table(grid, block, roles, columns, {c for c, n in counts.items() if c and n > 1})


def _refuse_side_by_side(file: InputFile, block: Block) -> None:
    """A second column of dates or stations, differing from the first, starts another table."""
    firsts: dict[str, int] = {}
    for at, role in roles_in(block.header.cells).items():
        first = firsts.setdefault(key(block.header.at(at)), at)
        if first != at and role in _PLACING_ROLES:
            for row in block.rows:
                if row.at(at) not in ("", row.at(first)):
                    raise file.refusal(
                        Message(
                            "the two columns headed %(cell)s differ; put each table under the "
                            "last, not beside it",
                            cell=quoted(block.header.at(at)),
                        ),
                        row.line,
                    )


def _roles_by_content(block: Block) -> dict[str, int]:
    """A column of nothing but variables' names gives the variable, however it is headed."""
    taken = roles_in(block.header.cells)
    rows = [row for row in block.rows[:_ROWS_SAMPLED] if any(map(is_number, row.cells))]
    for at in range(len(block.header.cells)) if rows else ():
        if at not in taken and all(variable_called(as_text(row.at(at))) for row in rows):
            return {"variable": at}
    return {}


def _station_by_another_name(
    file: InputFile, block: Block, roles: dict[str, int]
) -> dict[str, int]:
    """A column headed `id` or `name` gives the stations, unless it just numbers the rows."""
    for role in ("row", "name", "river"):
        if role not in roles or (role == "row" and key(block.header.at(roles[role])) != "id"):
            continue
        cells = [as_text(cell) for row in block.rows if (cell := row.at(roles[role])) != ""]
        counting = len(set(cells)) == len(cells) and all(c.isdigit() and len(c) < 7 for c in cells)
        said_elsewhere = len(set(cells)) == 1 and (file.options.station or block.title.code)
        if not counting and not said_elsewhere:
            return {"station": roles[role]}
    return {}


def _date_in(row: Row, roles: dict[str, int]) -> Cell:
    if "date" in roles:
        cell = row.at(roles["date"])
    else:
        parts = [as_text(row.at(roles[part])) for part in ("year", "month", "day") if part in roles]
        cell = "-".join(part.removesuffix(".0") for part in parts) if any(parts) else ""
    time = as_text(row.at(roles["time"])) if "time" in roles else ""
    return f"{as_text(cell)} {_clock(time)}" if time and cell else cell


def _clock(time: str) -> str:
    """An hour column's `7`, `0700 UTC` or `1900-01-01 07:00` as `7:00`."""
    if spelt := time_in(time):
        return spelt
    return time.partition(" ")[2] if looks_like_date(time) else time


def _is_remark(table: _Table, row: Row, date: Cell) -> bool:
    """Whether a row is a total, a comment, a title or a footer."""
    if str(row.cells[0]).startswith(("# ", "//")):
        return True
    digits = as_text(date).replace("-", "").replace("/", "")
    if (len(digits) > 4 and digits.isdigit()) or looks_like_date(date):
        return False
    # A `Média` that only says what kind of value this is must not hide a mistyped date.
    labels = (
        [date, row.cells[0]]
        if "date" in table.roles and any(map(str.isdigit, digits))
        else row.cells
    )
    if str(row.cells[0]).startswith("#") or any(map(is_summary, labels)):
        return True
    if date != "" and row.at(station_column(table.roles)) in table.stations:
        return False
    if any(is_number(row.at(column.index)) for column in table.columns):
        return False
    # A row typed with another separator falls into one cell, and must not pass for a footer.
    fragments = row.text().translate(_SEPARATORS_AS_SPACES).split()
    return not (any(map(looks_like_date, fragments[:3])) and is_number(fragments[-1]))


def _entries(file: InputFile, table: _Table) -> dict[SeriesKey, list[DatedValue]]:
    everything = ((row, _date_in(row, table.roles)) for row in table.block.rows)
    dated = [(row, date) for row, date in everything if not _is_remark(table, row, date)]
    indices = [column.index for column in table.columns]
    hours = [column.time for column in table.columns]
    dates = Dates(file, ((row.line, date) for row, date in dated))
    numbers = Numbers.of(file, table.grid, (row for row, _ in dated), indices)
    keys = SeriesKeys(file, table.block, table.roles, table.columns)
    entries: dict[SeriesKey, list[DatedValue]] = defaultdict(list)
    for row, date in dated:
        try:
            table.grid.check_width(table.block.header, row)
            moment = dates[date]
            if _is_not_observed(table.roles, row):
                file.note(Message("a filled or bad value was left out"), row.line)
                continue
            values = [numbers[row.at(index)] for index in indices]
            for (series, factor), value, hour in zip(keys.of(row), values, hours, strict=True):
                when = moment._replace(time=hour) if hour else moment
                entries[series].append(DatedValue(when, converted(value, factor), row.line))
        except BadCellError as error:
            file.problem(row.line, error)
    return entries


def _is_not_observed(roles: dict[str, int], row: Row) -> bool:
    return ("origin" in roles and key(row.at(roles["origin"])) == "filled") or (
        "quality" in roles and key(row.at(roles["quality"])) == "bad"
    )


def _add_series(
    file: InputFile, entries: dict[SeriesKey, list[DatedValue]], headed_day: bool, accumulated: bool
) -> None:
    everywhere = {entry.moment for dated in entries.values() for entry in dated}
    monthly = stand_for_months(everywhere) and not (len(everywhere) == 1 and headed_day)
    for series, dated in entries.items():
        # One table may hold daily and monthly series, but a date or two cannot show that.
        moments = {entry.moment for entry in dated}
        by_month = stand_for_months(moments) if len(moments) >= 3 else monthly
        if VARIABLES[series.variable].aggregation == "samples":
            by_month = False
        lone = by_month and len(everywhere) == 1 and dated[0].moment.day > 0
        counter = series.variable == "rain" and accumulated
        add_values(file, series, dated, monthly=by_month, accumulated=counter, lone_first=lone)
