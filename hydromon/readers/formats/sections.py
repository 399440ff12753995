"""Finding an agency's header in a grid, and the rows that belong to it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.coded import Indices, Mask
from hydromon.readers.cells.dates import looks_like_date
from hydromon.readers.cells.grid import HEADER_WITHIN, Cell, Grid, Row, as_text
from hydromon.readers.cells.numbers import is_number
from hydromon.readers.cells.rows import Rows
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import InputFile, quoted
from hydromon.readers.tables.headings import is_summary

_PREAMBLE_WITHIN = 30

Headings = Mapping[str, int]
"""The first column of each heading, by its key."""


@dataclass(frozen=True)
class HeadedRows:
    """A header with the rows under it."""

    file: InputFile
    grid: Grid
    preamble: list[str]
    """The lines of text above the header."""
    header: Row
    columns: Headings
    rows: Rows

    def cell(self, row: Row, heading: str) -> Cell:
        return row.at(self.columns.get(heading))

    def only(self, rows: Mask | Indices) -> "HeadedRows":
        return replace(self, rows=self.rows.only(rows))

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

    def without_remarks(self, date: int, numeric: Sequence[int]) -> "HeadedRows":
        """Leave out totals, footers, and the preamble of a file that was pasted below."""
        rows = self.rows
        kept = rows.shapes(date).where(_starts_with_digit) & ~rows.shapes(0).where(_is_label)
        doubtful = np.flatnonzero(~kept)
        kept[doubtful] = [_holds_data(row, date, numeric) for row in rows.only(doubtful)]
        return self.only(kept)


def sections_of(grid: Grid, file: InputFile, fits: Callable[[Headings], bool]) -> list[HeadedRows]:
    """Every header that `fits`, with its rows; none for a file of another format."""

    def is_header(row: Row) -> bool:
        return not any(map(_starts_with_digit, row.cells)) and fits(_headings(row))

    top = next((at for at, row in enumerate(grid.rows[:HEADER_WITHIN]) if is_header(row)), None)
    if top is None:
        return []
    rows = Rows.of(grid.rows)
    wordy = _wordy(rows, top)
    starts = [
        at for at, row in zip(wordy.tolist(), rows.only(wordy), strict=True) if is_header(row)
    ]
    parts: list[tuple[Row, list[str], list[Indices]]] = []
    for (before, start), end in zip(pairwise([-1, *starts]), [*starts[1:], len(rows)], strict=True):
        above = wordy[(wordy > before) & (wordy < start)][-_PREAMBLE_WITHIN:]
        lines = [row.text() for row in rows.only(above)] or (parts[-1][1] if parts else [])
        # A header that is merely repeated goes on with the same table.
        if not parts or (rows[start].cells, lines) != (parts[-1][0].cells, parts[-1][1]):
            parts.append((rows[start], lines, []))
        parts[-1][2].append(np.arange(start + 1, end, dtype=np.int32))
    return [
        HeadedRows(file, grid, lines, header, _headings(header), rows.only(np.concatenate(places)))
        for header, lines, places in parts
    ]


def _wordy(rows: Rows, top: int) -> Indices:
    """The rows that may be titles or headers: those with no digit where the first data have one."""
    below = (enumerate(row.cells) for row in rows[top + 1 : top + _PREAMBLE_WITHIN])
    column = next((at for cells in below for at, cell in cells if _starts_with_digit(cell)), 0)
    wordy = ~rows.shapes(column).where(_starts_with_digit)
    wordy[:top] = True
    return np.flatnonzero(wordy)


def _headings(header: Row) -> Headings:
    return {key(cell): at for at, cell in reversed(list(enumerate(header.cells)))}


def _starts_with_digit(cell: Cell) -> bool:
    return str(cell)[:1].isdigit()


def _is_label(text: str) -> bool:
    return text.endswith(":") or is_summary(text)


def _holds_data(row: Row, date: int, numeric: Sequence[int]) -> bool:
    first = as_text(next(cell for cell in row.cells if cell != ""))
    dated = looks_like_date(row.at(date)) and not first.endswith(":")
    return dated or (not _is_label(first) and any(map(is_number, row.pick(numeric))))
