"""Tables of one year's days by months, with the year in the title or the sheet's name."""

import re
from collections.abc import Iterator, Sequence

from hydromon.messages import Message
from hydromon.readers.cells.dates import Moment, first_day
from hydromon.readers.cells.grid import Grid
from hydromon.readers.cells.measures import measure_in
from hydromon.readers.cells.numbers import Numbers, is_number
from hydromon.readers.cells.rows import Cell, Row, Rows, as_text
from hydromon.readers.cells.text import words
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.blocks import Block
from hydromon.readers.tables.headings import columns_by_role
from hydromon.readers.tables.month_grids import Found, MonthGrid, add_found, no_year
from hydromon.readers.tables.titles import year_in

_DAY = re.compile(r"(0?[1-9]|[12][0-9]|3[01])(?:[.,]0|[º°])?")
_TOTALS = (("total",), ("totais",), ("soma",), ("suma",), ("sum",))


def day_in(cell: Cell) -> int:
    if not (found := _DAY.fullmatch(as_text(cell))):
        raise BadCellError(Message("%(cell)s is not a day of the month", cell=quoted(cell)))
    return int(found[1])


def is_day_sheet(block: Block, months: dict[int, int]) -> bool:
    if not months:
        return False
    roles = columns_by_role(block.header.cells)
    if "year" in roles or "day" in roles:
        return "year" not in roles
    labels = {as_text(row.at(_day_column(block, months))).lstrip("0") for row in block.rows}
    return labels >= set(map(str, range(1, 29)))


def _day_column(block: Block, months: dict[int, int]) -> int:
    return columns_by_role(block.header.cells).get("day", max(min(months) - 1, 0))


def read_day_sheets(
    file: InputFile, grid: Grid, headed: Sequence[tuple[Block, dict[int, int]]]
) -> None:
    days = (
        r
        for b, months in headed
        for r in b.rows
        if _DAY.fullmatch(as_text(r.at(_day_column(b, months))))
    )
    numbers = Numbers.of(file, grid, days, sorted({at for _, months in headed for at in months}))
    found: Found = {}
    year, between = None, list[str]()
    for block, months in headed:
        if list(months.values()) not in (sorted(months.values()), sorted(months.values())[::-1]):
            cause = Message("the months run over two years; give each year a table of its own")
            raise file.refusal(cause, block.header.line)
        side = _day_column(block, months)
        between += [*block.above, as_text(block.header.at(side))]
        for rows, after in _years(block.rows, side, list(months)):
            stated = year_in(between)
            if (year := stated or year) is None:
                raise no_year(file, block.header.line)
            before = {series: len(entries) for series, entries in found.items()}
            _read_year(file, grid, block, months, rows, year, numbers, found)
            # A title's year holds for other stations and variables, but not for the same again.
            if not stated and any(len(found[series]) > count for series, count in before.items()):
                raise no_year(file, rows[0].line)
            between = after
    add_found(file, found)


def _years(rows: Rows, side: int, columns: list[int]) -> Iterator[tuple[Rows, list[str]]]:
    """Each run of days, with the lines of text under it, which may give the next one's year."""
    start, after = 0, list[str]()
    for at, row in enumerate(rows):
        if _DAY.fullmatch(as_text(row.at(side))):
            if year_in(after):
                yield rows.only(slice(start, at)), after
                start = at
            after = []
        elif _is_text(row, columns):
            after.append(row.text())
    yield rows.only(slice(start, None)), after


def _is_text(row: Row, columns: list[int]) -> bool:
    figures = [cell for cell in row.pick(columns) if is_number(cell)]
    named = words(row.text())[:1] in (("ano",), ("year",)) or row.text() in map(as_text, figures)
    return not figures or (len(figures) == 1 and named)


def _read_year(
    file: InputFile,
    grid: Grid,
    block: Block,
    months: dict[int, int],
    rows: Rows,
    year: int,
    numbers: Numbers,
    found: Found,
) -> None:
    side, columns = _day_column(block, months), list(months)
    days = rows.only([at for at, row in enumerate(rows) if _is_a_day(row, side, columns)])
    totals = [row for row in rows if words(as_text(row.at(side)))[:1] in _TOTALS]
    measure = measure_in(as_text(block.header.cells[columns[0]]))._replace(rest="")
    table = MonthGrid(
        file, grid, block, columns_by_role(block.header.cells), columns, measure, days
    )
    firsts = [first_day(year, month) for month in months.values()]
    for row in table.rows():
        try:
            table.add(row, [Moment(first, day_in(row.at(side))) for first in firsts], numbers)
        except BadCellError as error:
            file.problem(row.line, error)
    if totals and days:
        for first, cell in zip(firsts, totals[0].pick(columns), strict=True):
            table.add_total(days[0], first, cell, numbers)
    table.finish(found, [side])


def _is_a_day(row: Row, side: int, columns: list[int]) -> bool:
    """Whether a row is meant for one: totals, counts of rainy days and the like have a name."""
    label = as_text(row.at(side))
    if _DAY.fullmatch(label):
        return True
    # A row typed with another separator falls into one cell.
    if re.match(r"[0-9]{1,2}[;,|\t ]+[0-9]", label):
        return True
    return not _is_text(row, columns) and not any(map(str.isalpha, label[:2]))
