"""Rows of cells with their line numbers: what delimited text and sheets both become."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from hydromon.messages import Message
from hydromon.readers.input_file import BadCellError, InputFile

Cell = str | float

MAX_CELLS = 20_000_000
HEADER_WITHIN = 1000
"""How many rows of titles and comments may come before a header."""

# In order of preference: a comma is as often a decimal mark as a separator.
_SEPARATORS = "\t;|,"
_QUOTED = re.compile(r'"[^"\n]*"')
_DECLARED = re.compile(r'\s*"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)
_GUARDED = re.compile(r"'+[=+\-@]")


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def pick(self, columns: Iterable[int | None]) -> list[Cell]:
        cells, length = self.cells, len(self.cells)
        return [cells[at] if at is not None and at < length else "" for at in columns]

    def text(self) -> str:
        return " ".join(as_text(cell) for cell in self.cells if cell != "")


@dataclass(frozen=True)
class Grid:
    rows: list[Row]
    """Empty rows are left out."""
    separator: str | None = None
    """None for a sheet."""
    sheet_name: str = ""

    def sections(self, is_header: Callable[[Row], bool]) -> Iterator[tuple[Row, list[Row]]]:
        """Each header with the rows under it: files are often pasted one after another."""
        starts = [number for number, row in enumerate(self.rows) if is_header(row)]
        for start, end in pairwise([*starts, len(self.rows)]):
            yield self.rows[start], self.rows[start + 1 : end]

    def opens_with(self, is_header: Callable[[Row], bool]) -> bool:
        return any(map(is_header, self.rows[:HEADER_WITHIN]))

    def check_width(self, header: Row, row: Row) -> None:
        """Refuse a row that an unquoted decimal comma, or the like, has pushed past the header."""
        if self.separator is None:
            return
        width = len(header.cells)
        if self.separator == "," and header.cells[-1] == "":
            named = max(at for at, cell in enumerate(header.cells) if cell != "") + 1
            width = named if as_text(row.at(named)).isdigit() else width
        if len(row.cells) > width and any(row.cells[width:]):
            raise BadCellError(
                Message(
                    "the row has more cells than the header's %(width)s; look for a stray "
                    "separator",
                    width=width,
                )
            )


def as_text(cell: Cell) -> str:
    """A cell as it was typed: 6.0 is `6`, and the apostrophe that disarms a formula is gone."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell[1:] if cell[:1] == "'" and _GUARDED.match(cell) else cell


def split(text: str, file: InputFile) -> Grid:
    declared = _DECLARED.match(text)
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(text)
    records = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for record in records:
            if records.line_num > line and _swallows_rows(record, separator):
                raise csv.Error
            cells: list[Cell] = list(map(str.strip, record))
            if any(cells):
                rows.append(Row(line, cells))
            line = records.line_num + 1
    except csv.Error:
        cause = Message("a quotation mark is left open, or a cell is far too long; mend that line")
        raise file.refusal(cause, line) from None
    if len(rows) * max((len(row.cells) for row in rows), default=0) > max(MAX_CELLS, len(text)):
        raise file.over_limit(
            Message(
                "its rows and columns span over %(most)s cells; split it",
                most=f"{MAX_CELLS:,}",
            )
        )
    return Grid(rows, separator)


def _separator(text: str) -> str:
    lines = _QUOTED.sub("_", text[:200_000]).split("\n")
    # The end of the sample is the least likely to be titles and comments.
    sample = [line.strip(" ") for line in lines if line.strip() and line[0] not in "#/"][-200:]
    counts = {mark: sum(mark in line for line in sample) for mark in _SEPARATORS}
    for mark in _SEPARATORS:
        marked = [line for line in sample if mark in line]
        if 2 * counts[mark] > max(counts.values()) or _is_regular(marked, mark):
            return mark
    return ","


def _is_regular(lines: list[str], mark: str) -> bool:
    """Whether these few lines are a table, outnumbered by the prose around it."""
    return len(lines) > 1 and min(line.count(mark) for line in lines[-2:]) >= 10


def _swallows_rows(record: list[str], separator: str) -> bool:
    """Whether a cell of several lines is really other rows, behind an unclosed quote."""
    least = max(len(record) - 1, 1)
    return any(
        line.count(separator) >= least and any(map(str.isdigit, line))
        for cell in record
        for line in cell.split("\n")[1:]
    )
