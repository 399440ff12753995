"""Rows of cells with their line numbers: what delimited text and sheets both become."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, compress, islice, pairwise, repeat

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.rows import (
    Batch,
    Cell,
    Row,
    Rows,
    as_text,
    packed,
    packed_columns,
    unpacked,
)
from hydromon.readers.cells.spaced import spaced_header, spaced_records
from hydromon.readers.input_file import BadCellError, InputFile

__all__ = ["HEADER_WITHIN", "MAX_CELLS", "Cell", "Grid", "Row", "as_text", "split"]

MAX_CELLS = 20_000_000
HEADER_WITHIN = 1000
"""How many rows of titles and comments may come before a header."""

# In order of preference: a comma is as often a decimal mark as a separator.
_SEPARATORS = "\t;|,"
_QUOTED = re.compile(r'"[^"\n]*"')
_DECLARED = re.compile(r'\s*"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)
_BATCH = 2048
_SAMPLE = 200_000
_Records = tuple[list[int], list[list[str]]]


@dataclass(frozen=True)
class Grid:
    rows: list[Row] | Rows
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


def split(text: str, file: InputFile) -> Grid:
    declared = _DECLARED.match(text)
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(text)
    sample = text[:_SAMPLE].split("\n")[:HEADER_WITHIN]
    header = spaced_header(sample) if separator == "," and not declared else None
    parts: Iterator[_Records | Batch]
    if header is None:
        parts = _delimited(text, separator, file)
    else:
        separator, parts = " ", _numbered(spaced_records(_lines(text), sample, header))
    batches: list[Batch] = []
    height = width = 0
    for part in parts:
        if isinstance(part, Batch):
            batches.append(part)
            height, width = height + len(part.lines), max(width, len(part.packed))
            continue
        lines, records = part
        if not all(kept := list(map(any, records))):
            lines, records = list(compress(lines, kept)), list(compress(records, kept))
        height, width = height + len(records), max(width, max(map(len, records), default=0))
        _check_size(file, height * width, text)
        if not batches:
            # Every reader looks through the first rows for its header.
            rows = zip(lines, records, strict=True)
            batches.append(unpacked([Row(at, list(map(str.strip, cells))) for at, cells in rows]))
        elif records:
            batches.append(packed(lines, records))
    _check_size(file, height * width, text)
    return Grid(Rows.joined(batches) if batches else [], separator)


def _check_size(file: InputFile, cells: int, text: str) -> None:
    if cells > max(MAX_CELLS, len(text)):
        raise file.over_limit(
            Message(
                "its rows and columns span over %(most)s cells; split it",
                most=f"{MAX_CELLS:,}",
            )
        )


def _lines(text: str) -> Iterator[str]:
    """A piece at a time: a StringIO takes four bytes a letter."""
    edges = [0]
    while edges[-1] < len(text):
        edges.append(text.find("\n", edges[-1] + _SAMPLE) + 1 or len(text))
    return chain.from_iterable(io.StringIO(text[a:b]) for a, b in pairwise(edges))


def _numbered(records: Iterator[list[str]]) -> Iterator[_Records]:
    line = 1
    while batch := list(islice(records, _BATCH)):
        yield list(range(line, line + len(batch))), batch
        line += len(batch)


def _delimited(text: str, separator: str, file: InputFile) -> Iterator[_Records | Batch]:
    source, line = _lines(text), 1
    cause = Message("a quotation mark is left open, or a cell is far too long; mend that line")
    while texts := list(islice(source, _BATCH)):
        if line > 1 and (batch := _plainly_cut(texts, separator, line)):
            yield batch
            line += len(texts)
            continue
        reader = csv.reader(chain(texts, source), delimiter=separator, skipinitialspace=True)
        records: list[list[str]] = []
        try:
            records.extend(islice(reader, _BATCH))
            broken = False
        except csv.Error:
            broken = True
        lines = list(range(line, end := line + reader.line_num))
        if broken or len(lines) != len(records):
            lines = []
            for record in records:
                breaks = sum(cell.count("\n") for cell in record)
                if breaks and _swallows_rows(record, separator):
                    raise file.refusal(cause, line)
                lines.append(line)
                line += 1 + breaks
        if broken:
            raise file.refusal(cause, line)
        yield lines, records
        line = end


def _plainly_cut(texts: list[str], separator: str, line: int) -> Batch | None:
    """The quick way, for lines that all have as many cells and no quotes, as a logger's do."""
    width = texts[0].count(separator) + 1
    if width == 1 or set(map(str.count, texts, repeat(separator))) != {width - 1}:
        return None
    text = "".join(texts).removesuffix("\n").replace("\n", separator)
    if '"' in text:
        return None
    cells = list(map(str.strip, text.split(separator)))
    lines = np.arange(line, line + len(texts), dtype=np.int32)
    widths = np.full(len(texts), width, np.int32)
    return packed_columns(lines, widths, (cells[at::width] for at in range(width)))


def _separator(text: str) -> str:
    lines = _QUOTED.sub("_", text[:_SAMPLE]).split("\n")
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
