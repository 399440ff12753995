"""What agencies' tables share: known headings, and under them a row for each moment."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hydromon.messages import Message
from hydromon.readers.cells.dates import Dates, Moment, looks_like_date
from hydromon.readers.cells.grid import Cell, Grid, Row, as_text
from hydromon.readers.cells.numbers import Numbers, is_number
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey
from hydromon.readers.tables.headings import is_summary
from hydromon.readers.tables.stamped import add_stamped, stamped
from hydromon.timed import NO_OFFSET

_PREAMBLE_WITHIN = 30

Headings = Mapping[str, int]
"""The first column of each heading, by its key."""


class DatedNumbers(NamedTuple):
    row: Row
    moment: Moment
    values: list[float | None]


@dataclass(frozen=True)
class Section:
    """A header with the rows under it."""

    file: InputFile
    grid: Grid
    preamble: list[str]
    """The lines of text above the header."""
    header: Row
    columns: Headings
    rows: list[Row]

    def cell(self, row: Row, heading: str) -> Cell:
        return row.at(self.columns.get(heading))

    def chosen(self, offered: Sequence[int]) -> int | None:
        """The one of these columns that `--column` names, if it is given."""
        given = self.file.options.column
        if given is None:
            return None
        for column in offered:
            if key(given) in (key(self.header.at(column)), str(column + 1)):
                return column
        cause = Message(
            "--column %(given)s is none of those that can be read here: %(choices)s",
            given=quoted(given),
            choices=", ".join(as_text(self.header.at(column)) for column in offered),
        )
        raise self.file.refusal(cause, self.header.line)

    def data_rows(self, date: int, numeric: Sequence[int]) -> list[Row]:
        """Leave out totals, footers, and the preamble of a file that was pasted below."""
        return [row for row in self.rows if _holds_data(row, date, numeric)]

    def dated(self, date: int, numeric: Sequence[int]) -> Iterator[DatedNumbers]:
        """The rows whose date and numbers can be read; the others are problems."""
        rows = self.data_rows(date, numeric)
        dates = Dates(self.file, ((row.line, row.at(date)) for row in rows), presumed="dmy")
        numbers = Numbers.of(self.file, self.grid, rows, numeric, ",.")
        for row in rows:
            try:
                self.grid.check_width(self.header, row)
                values = [numbers[cell] for cell in row.pick(numeric)]
                yield DatedNumbers(row, dates[row.at(date)], values)
            except BadCellError as error:
                self.file.problem(row.line, error)


def sections_of(grid: Grid, file: InputFile, fits: Callable[[Headings], bool]) -> list[Section]:
    """Every header that `fits`, with its rows; none for a file of another format."""

    def is_header(row: Row) -> bool:
        return not any(map(_starts_with_digit, row.cells)) and fits(_headings(row))

    if not grid.opens_with(is_header):
        return []
    found = list(grid.sections(is_header))
    above = grid.rows[: len(grid.rows) - sum(1 + len(rows) for _, rows in found)]
    sections = []
    for header, rows in found:
        lines = (row.text() for row in above[-_PREAMBLE_WITHIN:] if not _is_dated(row))
        sections.append(Section(file, grid, list(lines), header, _headings(header), rows))
        above = rows
    return sections


def _headings(header: Row) -> Headings:
    return {key(cell): at for at, cell in reversed(list(enumerate(header.cells)))}


def _starts_with_digit(cell: Cell) -> bool:
    return str(cell)[:1].isdigit()


def _is_dated(row: Row) -> bool:
    return looks_like_date(row.cells[0])


def _holds_data(row: Row, date: int, numeric: Sequence[int]) -> bool:
    first = next(cell for cell in row.cells if cell != "")
    # A title's `key:` may have a number beside it, in any column.
    if isinstance(first, str) and first.endswith(":"):
        return False
    if _starts_with_digit(row.at(date)) or looks_like_date(row.at(date)):
        return True
    return not is_summary(first) and any(map(is_number, row.pick(numeric)))


def add_logged(
    file: InputFile,
    series: SeriesKey,
    entries: Sequence[DatedValue],
    *,
    in_utc: bool = False,
    accumulated: bool = False,
) -> None:
    """Add timed values, even if there is only one or all are at midnight."""
    for entry in entries:
        if not entry.moment.day:
            file.problem(entry.line, Message("the date has no day"))
    logged = stamped(entries)
    if in_utc:
        logged["offset"][logged["offset"] == NO_OFFSET] = 0
    add_stamped(file, series.station, series.variable, logged, accumulated)
