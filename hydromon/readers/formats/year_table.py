"""Tables of years by months, either way round, alone or stacked under titles."""

import re
from datetime import date
from itertools import pairwise

from hydromon.messages import Message
from hydromon.readers.cells.dates import MONTHS, Moment, first_day
from hydromon.readers.cells.grid import HEADER_WITHIN, Grid
from hydromon.readers.cells.measures import Measure, measure_in
from hydromon.readers.cells.numbers import Numbers, is_number
from hydromon.readers.cells.rows import Cell, Row, as_text
from hydromon.readers.cells.text import key, words
from hydromon.readers.formats.day_sheets import day_in, is_day_sheet, read_day_sheets
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.blocks import Block, blocks_of
from hydromon.readers.tables.headings import columns_by_role, is_summary
from hydromon.readers.tables.labels import roles_by_content
from hydromon.readers.tables.margins import by_margin
from hydromon.readers.tables.month_grids import Found, MonthGrid, add_found

# 1931, also as 1931.0 or 1.931, starred, or as the water year 1931/32
_YEAR = re.compile(r"([0-9])[., ]?([0-9]{3})(?:[.,]0+)? ?(?:[/-] ?([0-9]{2}|[0-9]{4}))? ?\**")


def read_year_table(grid: Grid, file: InputFile) -> Message | None:
    top = grid.rows[:HEADER_WITHIN]
    for number, (row, below) in enumerate(zip(top, [*top[1:], None], strict=False)):
        if _months_across(row):
            blocks = blocks_of(file, grid, number, lambda row: bool(_months_across(row)))
        elif below and _years_across(row) and _month_in(below.cells[0]):
            blocks = blocks_of(file, grid, number, lambda row: bool(_years_across(row)))
        else:
            continue
        headed = [(block, _months_of(file, block.header)) for block in blocks]
        if is_day_sheet(*headed[0]):
            read_day_sheets(file, grid, headed)
            return Message("day-by-month table")
        _read_blocks(file, grid, headed)
        return Message("year-by-month table")
    return None


def _month_in(cell: Cell) -> int | None:
    parts = words(cell) if isinstance(cell, str) and cell[:1].isalpha() else ()
    if not parts or parts[0] not in MONTHS:
        return None
    more = len(parts) > 1 and measure_in(" ".join(parts[1:])).rest and "(" not in str(cell)
    return None if more else MONTHS[parts[0]]


def _months_across(row: Row) -> dict[int, int]:
    """The month of each column, if this row is a header of months."""
    if not any(isinstance(cell, str) and cell[:1].isalpha() for cell in row.cells):
        return {}
    named = {at: month for at, cell in enumerate(row.cells) if (month := _month_in(cell))}
    if len(set(named.values())) >= 6:
        return named
    roles = columns_by_role(row.cells)
    by_year = "year" in roles and not roles.keys() & {"month", "date", "day"}
    if not by_year and key(row.cells[0]) not in ("diames", "daymonth"):
        return {}
    texts = {at: as_text(cell).lstrip("0") for at, cell in enumerate(row.cells)}
    numbered = {at: int(text) for at, text in texts.items() if re.fullmatch("[1-9]|1[0-2]", text)}
    return named or (numbered if len(numbered) == 12 else {})


def _years_across(row: Row) -> list[int]:
    """The columns of years, if this row is a header of years over a column of months."""
    if key(row.cells[0]) not in ("", "mes", "meses", "month", "mesano", "monthyear"):
        return []
    years = [at for at, cell in enumerate(row.cells) if re.fullmatch("[12][0-9]{3}", as_text(cell))]
    return years if key(row.cells[0]) or len(years) == len(row.cells) - 1 else []


def _months_of(file: InputFile, header: Row) -> dict[int, int]:
    months = _months_across(header)
    if len(set(months.values())) < len(months):
        cause = Message(
            "the header has a month twice; put each table under the last, not beside it"
        )
        raise file.refusal(cause, header.line)
    return months


def _read_blocks(file: InputFile, grid: Grid, headed: list[tuple[Block, dict[int, int]]]) -> None:
    rows = [row for block, _ in headed for row in block.rows]
    columns = {at for block, months in headed for at in months or _years_across(block.header)}
    numbers = Numbers.of(file, grid, rows, sorted(columns))
    found: Found = {}
    for whole, months in headed:
        roles = columns_by_role(whole.header.cells)
        values = list(months) or _years_across(whole.header)
        side = _side_column(whole, values, roles) if months else 0
        roles = roles_by_content(whole.header, whole.rows, {side, *values}) | roles
        for block, told in by_margin(file, whole, roles, side):
            _read_block(file, grid, block, told, months, side, numbers, found)
    add_found(file, found)


def _read_block(
    file: InputFile,
    grid: Grid,
    block: Block,
    roles: dict[str, int],
    months: dict[int, int],
    side: int,
    numbers: Numbers,
    found: Found,
) -> None:
    header, day = block.header, roles.get("day")
    columns = list(months) or _years_across(header)
    measure = measure_in(as_text(header.cells[columns[0]]))._replace(rest="") if months else None
    rows = block.rows.only(
        [
            at
            for at, row in enumerate(block.rows)
            if (
                _YEAR.fullmatch(as_text(row.at(side))) or not _is_remark(row, row.at(side), columns)
            )
            and not is_summary(row.at(day))
        ]
    )
    table = MonthGrid(file, grid, block, roles, columns, measure or Measure(), rows)
    totals = {as_text(r.at(side)): r for r in block.rows if key(r.at(day)) in ("total", "soma")}
    for row in table.rows():
        label = row.at(side)
        try:
            firsts = _in_year(label, list(months.values())) if months else _in_month(label, header)
            number = 0 if day is None else day_in(row.at(day))
            table.add(row, [Moment(first, number) for first in firsts], numbers)
        except BadCellError as error:
            file.problem(row.line, error)
            continue
        if number == 1 and (total := totals.get(as_text(label))):
            for first, cell in zip(firsts, total.pick(columns), strict=True):
                table.add_total(row, first, cell, numbers)
    table.finish(found, [side] if day is None else [side, day])


def _side_column(block: Block, months: list[int], roles: dict[str, int]) -> int:
    """The column of years: the one so headed, else the nearest before the months."""
    return roles.get("year", months[0] - 1 if months[0] else len(block.header.cells) - 1)


def _is_remark(row: Row, label: Cell, columns: list[int]) -> bool:
    if is_summary(label) or is_summary(row.cells[0]) or str(row.cells[0]).startswith("#"):
        return True
    # A row typed with another separator falls into one cell, and must not pass for a footer.
    run_together = re.match(r"[0-9]{4}[;,|\t ]+[0-9]", as_text(label))
    return not run_together and not any(is_number(row.at(column)) for column in columns)


def _in_year(label: Cell, months: list[int]) -> list[date]:
    found = _YEAR.fullmatch(as_text(label))
    if not found:
        cause = (
            Message("%(cell)s is not a year of four digits", cell=quoted(label))
            if label
            else Message("the year is missing")
        )
        raise BadCellError(cause)
    year = int(found[1] + found[2])
    turns = [at for at, pair in enumerate(pairwise(months), 1) if pair == (12, 1)]
    if bool(turns) != bool(found[3]) or (found[3] and not str(year + 1).endswith(found[3])):
        spelling = f"{year}/{year + 1}" if turns else year
        raise BadCellError(
            Message(
                "%(cell)s does not fit the order of the months: is it %(spelling)s?",
                cell=quoted(label),
                spelling=spelling,
            )
        )
    turn = min(turns, default=len(months))
    return [first_day(year + (at >= turn), month) for at, month in enumerate(months)]


def _in_month(label: Cell, header: Row) -> list[date]:
    month = _month_in(label)
    if month is None:
        raise BadCellError(Message("%(cell)s is not the name of a month", cell=quoted(label)))
    return [first_day(int(as_text(header.cells[at])), month) for at in _years_across(header)]
