"""Tables stacked one under another, each with the title above it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hydromon.messages import NOTHING, Message
from hydromon.readers.cells.coded import Mask
from hydromon.readers.cells.codes import code_in
from hydromon.readers.cells.dates import looks_like_date
from hydromon.readers.cells.grid import Grid, Row, as_text
from hydromon.readers.cells.measures import measure_in, without_measure
from hydromon.readers.cells.numbers import is_number
from hydromon.readers.cells.rows import Rows
from hydromon.readers.cells.text import key, words
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.asides import is_other_quantity
from hydromon.readers.tables.titles import (
    Title,
    is_about_something_else,
    station_in,
    title_of,
    without_year,
)

_DATE_SHAPE = re.compile(r"[0-9]+[-/.][0-9]+[-/.][0-9]+(?:[ T][0-9:.+Z-]+)?")
_OF_UNITS = [(word,) for word in ("valores", "values", "unit", "units", "unidade", "dados")]
_FOOTER_WORDS = ("", "unit", "units", "unidade", "dados", "obs", "nota", "note")


@dataclass(frozen=True)
class Block:
    header: Row
    rows: Rows
    above: list[str]
    title: Title


def blocks_of(
    file: InputFile,
    grid: Grid,
    first: int,
    is_header: Callable[[Row], bool],
    worth_a_look: Mask | None = None,
) -> list[Block]:
    """Split at each header after the one in row `first`, and at each title.

    Only the rows that are `worth_a_look` can be either.
    """
    rows = Rows.of(grid.rows)
    starts = [(first + 1, rows[first], [grid.sheet_name, *(row.text() for row in rows[:first])])]
    ends: list[int] = []
    looked = np.ones(len(rows), bool) if worth_a_look is None else worth_a_look.copy()
    # The row after a title is where its table starts.
    looked[1:] |= looked[:-1].copy()
    looked[: first + 1] = False
    prose: list[str] = []
    for at, row in zip(np.flatnonzero(looked).tolist(), rows.only(looked), strict=True):
        if is_header(row):
            ends.append(at)
            starts.append((at + 1, row, prose))
            prose = []
        elif _is_prose(row):
            prose.append(row.text())
        elif prose:
            # Straight under the header, a variable's name is part of the heading.
            under_header = at - starts[-1][0] == len(prose)
            if any(_starts_a_table(line, under_header) for line in prose):
                ends.append(at)
                starts.append((at, starts[-1][1], prose))
            prose = []
    blocks = []
    for (start, header, above), end in zip(starts, [*ends, len(rows)], strict=True):
        # A title may also sit in the header's corner.
        corner = [cell for cell in header.cells[:1] if isinstance(cell, str) and "(" in cell]
        title = title_of(file, [*above, *corner])
        blocks.append(Block(header, rows.only(slice(start, end)), above, title))
    blocks[0] = _with_footer(blocks[0], prose)
    return _wanted(file, _completed(file, [_with_units(block) for block in blocks]))


def may_be_prose(rows: Rows, date: int) -> Mask:
    """Rules out, a column at a time, nearly all the rows that are not."""
    filled = rows.filled
    if filled.min() > 2:
        return filled < 0
    by_figure = rows.shapes(0).where(lambda first: first[:1].isdigit())
    few: Mask = (filled == 1) | ((filled == 2) & ~by_figure)
    return few & ~rows.shapes(date).where(_DATE_SHAPE.fullmatch)


def _starts_a_table(line: str, under_header: bool) -> bool:
    said = measure_in(line)
    names_a_variable = said.variable and not said.rest and not under_header
    return bool(station_in(line)[0] or names_a_variable or is_about_something_else(line))


def _wanted(file: InputFile, blocks: list[Block]) -> list[Block]:
    """Leave out the tables of maxima, temperatures and the like."""
    wanted, cause = [], NOTHING
    for block in blocks:
        if other := next(filter(is_about_something_else, block.above), None):
            cause = Message("the table titled %(cell)s was not read", cell=quoted(other))
            file.note(cause, block.header.line)
        else:
            wanted.append(block)
    if not wanted:
        raise file.nothing(
            Message("%(cause)s: it holds neither means nor totals of a known variable", cause=cause)
        )
    return wanted


def _with_footer(block: Block, lines: list[str]) -> Block:
    """`Valores em l/s` under the tables counts as it would above them."""
    measure = block.title.measure
    for said in map(measure_in, lines):
        if said.unit and key(said.rest) in _FOOTER_WORDS:
            measure = measure.over(said._replace(rest=""))
    units = (line for line in lines if words(line)[:1] in _OF_UNITS and is_other_quantity(line))
    other = block.title.other or next(units, "")
    return replace(block, title=replace(block.title, measure=measure, other=other))


def _with_units(block: Block) -> Block:
    """Join to the headings any variables and units that have a row of their own under them."""
    cells = list(block.header.cells)
    for row in block.rows[:2]:
        if any(map(looks_like_date, row.cells)) or any(map(is_number, row.cells)):
            break
        for at, cell in enumerate(row.cells[: len(cells)]):
            said = measure_in(f"({cell})")
            if ((said.variable or said.unit) and not said.rest) or is_other_quantity(f"({cell})"):
                cells[at] = f"{as_text(cells[at])} [{str(cell).strip('()[]')}]"
    return replace(block, header=Row(block.header.line, cells))


def _is_prose(row: Row) -> bool:
    filled = len(row.cells) - row.cells.count("")
    if filled > 2:
        return False
    first = next(cell for cell in row.cells if cell != "")
    if filled == 2:
        return str(first)[0].isalpha() and station_in(row.text())[0] is not None
    return not is_number(first) and not looks_like_date(first)


def _is_a_name(line: str) -> bool:
    return bool(measure_in(line).rest) and not is_about_something_else(line)


def _completed(file: InputFile, blocks: list[Block]) -> list[Block]:
    """Give each block what the first title says of all, and its name where it has no code."""
    nearest = [without_year(block.above[-1]) if block.above else "" for block in blocks]
    names = [without_measure(line) if _is_a_name(line) else "" for line in nearest]
    told_apart = len(set(names) - {""}) > 1
    done: list[Block] = []
    for block, name in zip(blocks, names, strict=True):
        title = block.title
        if title.code is None and told_apart and name:
            try:
                title = replace(title, code=code_in(name))
            except BadCellError as error:
                raise file.refusal(error, block.header.line) from None
        elif title.code is None and done:
            title = replace(done[-1].title, measure=title.measure)
        title = replace(title, measure=title.measure.over(blocks[0].title.measure))
        done.append(replace(block, title=title))
    return done
