"""Rows of cells. A logger's file has too many to keep as objects, so they are packed by column."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise, zip_longest
from typing import NamedTuple, cast, overload

import numpy as np

from hydromon.readers.cells.coded import Coded, Indices, Mask, coded

Cell = str | float

_GUARDED = re.compile(r"'+[=+\-@]")
_BETWEEN = "\x00"
"""No cell holds it: `tidy` takes it out."""
_AS_ONES = bytes.maketrans(b"23456789", b"11111111")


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


def as_text(cell: Cell) -> str:
    """A cell as it was typed: 6.0 is `6`, and the apostrophe that disarms a formula is gone."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell[1:] if cell[:1] == "'" and _GUARDED.match(cell) else cell


def texts_of(cells: Sequence[Cell]) -> Sequence[str]:
    if float in set(map(type, cells)):
        return [cell if isinstance(cell, str) else as_text(cell) for cell in cells]
    return cast("Sequence[str]", cells)


def shapes_of(cells: Sequence[Cell]) -> list[str]:
    """Each cell with 1 for every digit but 0. Few are distinct, and they tell a number or date."""
    text = _BETWEEN.join(texts_of(cells))
    if text.count(_BETWEEN) >= len(cells):
        text = _BETWEEN.join(as_text(cell).replace(_BETWEEN, "?") for cell in cells)
    return _shaped(text) if cells else []


def _shaped(joined: str) -> list[str]:
    return joined.encode(errors="replace").translate(_AS_ONES).decode().split(_BETWEEN)


class Batch(NamedTuple):
    """Some consecutive rows: as they are, or as one string a column."""

    lines: Indices
    widths: Indices
    filled: Indices
    rows: Sequence[Row] = ()
    packed: Sequence[str] = ()

    def column(self, at: int) -> list[Cell]:
        if self.rows:
            return [cells[at] if at < len(cells) else "" for _, cells in self.rows]
        if at >= len(self.packed):
            return [""] * len(self.lines)
        return cast("list[Cell]", self.packed[at].split(_BETWEEN))

    def shapes(self, at: int) -> list[str]:
        return _shaped(self.packed[at]) if at < len(self.packed) else shapes_of(self.column(at))

    def unpacked(self) -> Sequence[Row]:
        if self.rows:
            return self.rows
        records = zip(*map(self.column, range(len(self.packed))), strict=True)
        sized = zip(self.lines.tolist(), self.widths.tolist(), records, strict=True)
        return [Row(line, list(cells[:width])) for line, width, cells in sized]


def packed(lines: Sequence[int], records: Sequence[Sequence[str]]) -> Batch:
    columns = (list(map(str.strip, column)) for column in zip_longest(*records, fillvalue=""))
    return packed_columns(
        np.array(lines, np.int32), np.fromiter(map(len, records), np.int32), columns
    )


def packed_columns(lines: Indices, widths: Indices, columns: Iterable[list[str]]) -> Batch:
    filled, texts = np.zeros(len(lines), np.int32), []
    for cells in columns:
        filled += 1 if all(cells) else np.fromiter(map(bool, cells), bool)
        texts.append(_BETWEEN.join(cells))
    return Batch(lines, widths, filled, packed=texts)


def unpacked(rows: Sequence[Row]) -> Batch:
    sizes = [(line, len(cells), len(cells) - cells.count("")) for line, cells in rows]
    lines, widths, filled = np.array(sizes, np.int32).reshape(-1, 3).T
    return Batch(lines, widths, filled, rows)


@dataclass
class _Batches:
    """What all selections of one grid's rows share."""

    batches: list[Batch]
    starts: list[int]
    lines: Indices
    widths: Indices
    filled: Indices
    shapes: dict[int, Coded[str]] = field(default_factory=dict)
    opened: tuple[int, Sequence[Row]] = (-1, ())

    def rows(self, number: int) -> Sequence[Row]:
        if self.opened[0] != number:
            self.opened = number, self.batches[number].unpacked()
        return self.opened[1]


class Rows(Sequence[Row]):
    """A selection of a grid's rows, in order. Long ones are quick only a column at a time."""

    def __init__(self, shared: _Batches, picked: Indices) -> None:
        self._shared, self._picked = shared, picked

    @staticmethod
    def joined(batches: list[Batch]) -> "Rows":
        starts = [0, *np.cumsum([len(batch.lines) for batch in batches]).tolist()]
        lines, widths, filled = (
            np.concatenate(part) for part in zip(*(b[:3] for b in batches), strict=True)
        )
        shared = _Batches(batches, starts, lines, widths, filled)
        return Rows(shared, np.flatnonzero(filled).astype(np.int32))

    @staticmethod
    def of(rows: Sequence[Row]) -> "Rows":
        return rows if isinstance(rows, Rows) else Rows.joined([unpacked(rows)])

    @property
    def lines(self) -> Indices:
        return self._shared.lines[self._picked]

    @property
    def widths(self) -> Indices:
        return self._shared.widths[self._picked]

    @property
    def filled(self) -> Indices:
        """How many of each row's cells are not empty."""
        return self._shared.filled[self._picked]

    def only(self, rows: Mask | Indices | slice | list[int]) -> "Rows":
        return Rows(self._shared, self._picked[rows])

    def batches(self, at: int) -> Iterator[list[Cell]]:
        """A column's cells, some thousands at a time."""
        for number, places in self._parts():
            batch = self._shared.batches[number]
            if len(places) == len(batch.lines):
                yield batch.column(at)
            elif batch.rows:
                yield [batch.rows[place].at(at) for place in places.tolist()]
            else:
                yield list(map(batch.column(at).__getitem__, places.tolist()))

    def column(self, at: int) -> Coded[Cell]:
        return coded(chain.from_iterable(self.batches(at)))

    def shapes(self, at: int) -> Coded[str]:
        shared = self._shared
        if at not in shared.shapes:
            parts = (batch.shapes(at) for batch in shared.batches)
            whole = coded(chain.from_iterable(parts))
            narrow = whole.codes.astype(np.min_scalar_type(-len(whole.values) - 1))
            shared.shapes[at] = Coded(whole.values, narrow)
        return shared.shapes[at].only(self._picked)

    def holding(self, texts: Collection[str]) -> Mask:
        """The rows that have any of these cells."""
        found = np.zeros(len(self._shared.lines), bool)
        for number, _ in self._parts():
            batch, start = self._shared.batches[number], self._shared.starts[number]
            if batch.rows or any(text in column for column in batch.packed for text in texts):
                rows = self._shared.rows(number)
                found[start : start + len(rows)] = [any(t in r.cells for t in texts) for r in rows]
        return found[self._picked]

    def _parts(self) -> Iterator[tuple[int, Indices]]:
        starts = self._shared.starts
        edges = np.searchsorted(self._picked, starts).tolist()
        for number, (first, end) in enumerate(pairwise(edges)):
            if end > first:
                yield number, self._picked[first:end] - starts[number]

    def __len__(self) -> int:
        return len(self._picked)

    def __iter__(self) -> Iterator[Row]:
        for number, places in self._parts():
            yield from map(self._shared.rows(number).__getitem__, places.tolist())

    @overload
    def __getitem__(self, at: int) -> Row: ...
    @overload
    def __getitem__(self, at: slice) -> list[Row]: ...
    def __getitem__(self, at: int | slice) -> Row | list[Row]:
        if isinstance(at, slice):
            if (at.step or 1) < 0:
                return list(self)[at]
            return list(self.only(at))
        place, starts = int(self._picked[at]), self._shared.starts
        number = bisect_right(starts, place) - 1
        return self._shared.rows(number)[place - starts[number]]
