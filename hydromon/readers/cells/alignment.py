"""Rows whose cells have slipped from under their headings."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.coded import Mask
from hydromon.readers.cells.grid import Grid
from hydromon.readers.cells.numbers import is_blank, is_number
from hydromon.readers.cells.rows import Row, Rows
from hydromon.readers.input_file import BadCellError

_WHOLE = re.compile(r"[-+]?[0-9]+")
_SPLIT = Message(
    "a decimal comma seems to have cut a number in two cells; write it with a point, or in quotes"
)
_SHORT = Message("the row has too few cells to tell which is missing; write NA for a gap")


def slipped(
    grid: Grid, header: Row, rows: Rows, values: Collection[int], wordy: Collection[int]
) -> Iterator[tuple[int, Message]]:
    """The place and fault of each such row. `wordy` columns are meant for remarks, if anything."""
    if grid.separator is None or not rows:
        return
    named = max((at for at, cell in enumerate(header.cells) if cell != ""), default=0) + 1
    beyond = np.zeros(len(rows), bool)
    for at in range(named, min(int(rows.widths.max()), len(header.cells) + 2)):
        beyond |= rows.shapes(at).where(bool)
    beyond |= rows.widths > len(header.cells) + 2
    for at in np.flatnonzero(beyond).tolist():
        try:
            grid.check_width(header, rows[at])
        except BadCellError as error:
            yield at, error.message
    if grid.separator == ",":
        for column in values:
            cut = _cut_at_comma(header, rows, column, values, wordy)
            yield from ((at, _SPLIT) for at in np.flatnonzero(cut).tolist())
    if grid.separator == " ":
        numeric = [at for at in range(named) if any(map(is_number, rows.shapes(at).values))]
        widths = rows.widths
        short = (widths <= max([*numeric, *values])) & (widths > min(values))
        yield from ((at, _SHORT) for at in np.flatnonzero(short).tolist())


def _cut_at_comma(
    header: Row, rows: Rows, column: int, values: Collection[int], wordy: Collection[int]
) -> Mask:
    """Where `12,5` became a value of 12, and a 5 in the next column."""
    left, right, widths = rows.shapes(column), rows.shapes(column + 1), rows.widths
    digits = right.where(str.isdigit)
    cut = left.where(_WHOLE.fullmatch) & digits
    # Digits beside a number that has its decimals belong where they are.
    proven = widths[digits & left.where(lambda shape: "." in shape or "," in shape)]
    cut &= ~np.isin(widths, proven, kind="table")
    is_text = any(not (is_blank(shape) or is_number(shape)) for shape in right.values)
    if column + 1 in wordy or (
        is_text and column + 1 not in values and not _are_codes(right.values)
    ):
        return cut
    # A comma that ends every line widens them all, but then not just those with two whole numbers.
    usual = int(widths[~cut].min()) if not cut.all() else 0
    wider: Mask = cut & (widths > max(usual, len(header.cells)))
    return wider


def _are_codes(shapes: list[str]) -> bool:
    return max(map(len, shapes)) <= 2
