"""Tables of years by months, either way round, alone or stacked under titles."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from hydromon.messages import Message
from hydromon.readers.cells.dates import MONTHS, Moment, first_day
from hydromon.readers.cells.grid import HEADER_WITHIN, Cell, Grid, Row, as_text
from hydromon.readers.cells.measures import Measure, measure_in
from hydromon.readers.cells.numbers import Numbers, converted, is_number
from hydromon.readers.cells.text import key, words
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.blocks import Block, blocks_of
from hydromon.readers.tables.columns import ValueColumn
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values
from hydromon.readers.tables.headings import columns_by_role, is_summary
from hydromon.readers.tables.series_keys import SeriesKeys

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
        _read_blocks(file, grid, blocks)
        return Message("year-by-month table")
    return None


def _month_in(cell: Cell) -> int | None:
    parts = words(cell) if isinstance(cell, str) and cell[:1].isalpha() else ()
    if not parts or (
        len(parts) > 1 and measure_in(" ".join(parts[1:])).rest and "(" not in str(cell)
    ):
        return None
    return MONTHS.get(parts[0])


def _months_across(row: Row) -> dict[int, int]:
    """The month of each column, if this row is a header of months."""
    if not any(isinstance(cell, str) and cell[:1].isalpha() for cell in row.cells):
        return {}
    named = {at: month for at, cell in enumerate(row.cells) if (month := _month_in(cell))}
    if len(set(named.values())) >= 6:
        return named
    roles = columns_by_role(row.cells)
    if "year" not in roles or roles.keys() & {"month", "date", "day"}:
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


def _read_blocks(file: InputFile, grid: Grid, blocks: list[Block]) -> None:
    rows = [row for block in blocks for row in block.rows]
    headers = [block.header for block in blocks]
    columns = {at for header in headers for at in _months_across(header) or _years_across(header)}
    numbers = Numbers.of(file, grid, rows, sorted(columns))
    entries: dict[SeriesKey, list[DatedValue]] = defaultdict(list)
    for block in blocks:
        for series, entry in _entries(file, grid, block, numbers):
            entries[series].append(entry)
    for series, dated in entries.items():
        add_values(file, series, dated)


def _entries(
    file: InputFile, grid: Grid, block: Block, numbers: Numbers
) -> Iterator[tuple[SeriesKey, DatedValue]]:
    header = block.header
    months, roles = _months_across(header), columns_by_role(header.cells)
    if len(set(months.values())) < len(months):
        cause = Message(
            "the header has a month twice; put each table under the last, not beside it"
        )
        raise file.refusal(cause, header.line)
    if months and "day" in roles and "year" not in roles:
        cause = Message("a table of days by months needs a column of years; add one headed 'year'")
        raise file.refusal(cause, header.line)
    columns = list(months) or _years_across(header)
    side = _side_column(block, columns, roles) if months else 0
    measure = measure_in(as_text(header.cells[columns[0]]))._replace(rest="") if months else None
    keys = SeriesKeys(file, block, roles, [ValueColumn(side, "", measure or Measure())])
    for row in block.rows:
        label = row.at(side)
        if not _YEAR.fullmatch(as_text(label)) and _is_remark(row, label, columns):
            continue
        if is_summary(row.at(roles.get("day"))):
            continue
        try:
            grid.check_width(header, row)
            firsts = _in_year(label, list(months.values())) if months else _in_month(label, header)
            day = _day_in(row.at(roles["day"])) if "day" in roles else 0
            values = [numbers[row.at(column)] for column in columns]
            [(series, factor)] = keys.of(row)
        except BadCellError as error:
            file.problem(row.line, error)
            continue
        for month, value in zip(firsts, values, strict=True):
            yield series, DatedValue(Moment(month, day), converted(value, factor), row.line)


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


def _day_in(cell: Cell) -> int:
    if not re.fullmatch("0?[1-9]|[12][0-9]|3[01]", as_text(cell)):
        raise BadCellError(Message("%(cell)s is not a day of the month", cell=quoted(cell)))
    return int(as_text(cell))


def _in_month(label: Cell, header: Row) -> list[date]:
    month = _month_in(label)
    if month is None:
        raise BadCellError(Message("%(cell)s is not the name of a month", cell=quoted(label)))
    return [first_day(int(as_text(header.cells[at])), month) for at in _years_across(header)]
