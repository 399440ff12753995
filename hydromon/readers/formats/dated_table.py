"""Tables with a row for each date: long (a station column) or wide (a column a station)."""

from itertools import pairwise

from hydromon.messages import Message
from hydromon.readers.cells.dates import looks_like_date
from hydromon.readers.cells.grid import HEADER_WITHIN, Grid
from hydromon.readers.cells.numbers import is_number
from hydromon.readers.cells.rows import Row, Rows, as_text
from hydromon.readers.cells.text import key
from hydromon.readers.formats.day_columns import days_across, read_day_columns
from hydromon.readers.input_file import InputFile, quoted
from hydromon.readers.tables.blocks import Block, blocks_of, may_be_prose
from hydromon.readers.tables.columns import value_columns
from hydromon.readers.tables.dated_rows import DatedTable, entries_of
from hydromon.readers.tables.dated_values import add_entries
from hydromon.readers.tables.headings import columns_by_role, roles_in, suggests_a_counter
from hydromon.readers.tables.labels import roles_by_content
from hydromon.readers.tables.row_dates import days_and_clocks
from hydromon.readers.tables.series_keys import is_export, station_column

_ROWS_SAMPLED = 2000
_PLACING_ROLES = ("date", "year", "month", "day", "time", "code", "station")


def read_dated_table(grid: Grid, file: InputFile) -> Message | None:
    found = _find_header(grid.rows[:HEADER_WITHIN], file)
    if found is None:
        return None
    first, roles = found
    if {"lead", "origin"} <= roles.keys():
        raise file.nothing(Message("this is a table of forecasts, not of observations"))
    rows = Rows.of(grid.rows)
    date_heading = as_text(rows[first].at(_date_column(roles)))
    spellings = {date_heading, date_heading.upper(), date_heading.lower()} - {""}
    unusual = rows.holding(spellings) | may_be_prose(rows, _date_column(roles))
    blocks = blocks_of(file, grid, first, lambda row: not spellings.isdisjoint(row.cells), unusual)
    if days_across(rows[first]):
        read_day_columns(file, grid, [(each, _roles(file, each, roles)) for each in blocks])
        return Message("table with a column for each day")
    of_days = key(date_heading) in ("dia", "day") or (is_export(roles) and date_heading == "date")
    wide = False
    for block in blocks:
        table = _table(file, grid, block, _roles(file, block, roles))
        counters = {
            c.measure.variable or "rain" for c in table.columns if suggests_a_counter(c.heading)
        }
        add_entries(file, entries_of(file, table), of_days=of_days, counters=counters & {"rain"})
        wide = wide or any(column.title for column in table.columns)
    return Message("wide table") if wide else Message("long table")


def _date_column(roles: dict[str, int]) -> int:
    return roles["date"] if "date" in roles else roles["year"]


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


def _body(block: Block, roles: dict[str, int]) -> Rows:
    """The rows that show what a column holds: no titles, units or footers."""
    dated = block.rows.shapes(_date_column(roles)).where(lambda date: "0" in date or "1" in date)
    body = dated & (block.rows.filled > 1)
    return block.rows.only(body) if body.any() else block.rows


def _roles(file: InputFile, block: Block, first: dict[str, int]) -> dict[str, int]:
    roles = _date_roles(block.header) or first
    _refuse_side_by_side(file, block)
    roles = roles_by_content(block.header, _body(block, roles), set(roles.values())) | roles
    if station_column(roles) is None:
        roles = roles | _station_by_another_name(file, block, roles)
    return roles


def _table(file: InputFile, grid: Grid, block: Block, roles: dict[str, int]) -> DatedTable:
    body = _body(block, roles)
    clocks = days_and_clocks(body.only(slice(_ROWS_SAMPLED)), roles)[1].values if body else ()
    columns = value_columns(
        file,
        block.header,
        body,
        {*roles_in(block.header.cells), *roles.values()},
        _date_column(roles),
        long=station_column(roles) is not None,
        titled=bool(file.options.station or block.title.code),
        logged=len(clocks) > 3,
    )
    return DatedTable(grid, block, roles, columns)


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


def _station_by_another_name(
    file: InputFile, block: Block, roles: dict[str, int]
) -> dict[str, int]:
    """A column headed `id` or `name` gives the stations, unless it just numbers the rows."""
    for role in ("row", "name", "river"):
        if role not in roles or (role == "row" and key(block.header.at(roles[role])) != "id"):
            continue
        counts = _body(block, roles).column(roles[role]).counts()
        cells = {as_text(cell): count for cell, count in counts.items() if cell != ""}
        once = all(count == 1 and cell.isdigit() for cell, count in cells.items())
        # Long numbers that each come once are stations only where they share their dates.
        counting = once and (max(map(len, cells), default=0) < 7 or _all_dated_apart(block, roles))
        said_elsewhere = len(cells) == 1 and (file.options.station or block.title.code)
        if not counting and not said_elsewhere:
            return {"station": roles[role]}
    return {}


def _all_dated_apart(block: Block, roles: dict[str, int]) -> bool:
    rows = _body(block, roles)
    return len(rows) > 3 and len(rows.column(_date_column(roles)).values) == len(rows)
