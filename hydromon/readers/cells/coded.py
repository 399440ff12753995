"""A long column as its few distinct values, so that each is worked out only once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Generic, TypeVar

import numpy as np
import numpy.typing as npt

Mask = npt.NDArray[np.bool_]
Indices = npt.NDArray[np.integer[Any]]
T = TypeVar("T", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Coded(Generic[T]):
    values: list[T]
    codes: Indices
    """For each row, the place of its value."""

    def where(self, test: Callable[[T], object]) -> Mask:
        return np.array([bool(test(value)) for value in self.values], bool)[self.codes]

    def counts(self) -> dict[T, int]:
        return dict(zip(self.values, np.bincount(self.codes).tolist(), strict=True))

    def only(self, rows: Mask | Indices) -> "Coded[T]":
        """These rows, with no value that is only in others."""
        codes = self.codes[rows]
        present = np.bincount(codes, minlength=len(self.values)) > 0
        values = [self.values[at] for at in np.flatnonzero(present).tolist()]
        return Coded(
            values, codes if present.all() else (np.cumsum(present, dtype=np.int32) - 1)[codes]
        )

    def firsts(self) -> list[int]:
        """The first row of each value."""
        firsts = np.full(len(self.values), len(self.codes), np.int32)
        np.minimum.at(firsts, self.codes, np.arange(len(self.codes), dtype=np.int32))
        return list(firsts.tolist())

    def groups(self) -> Iterator[tuple[T, Indices]]:
        """Each value with its rows, in the order in which they first come."""
        ends = np.cumsum(np.bincount(self.codes))
        rows = np.split(np.argsort(self.codes, kind="stable"), ends[:-1])
        return iter(sorted(zip(self.values, rows, strict=False), key=lambda group: group[1][0]))


def coded(values: Iterable[T]) -> Coded[T]:
    places: dict[T, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, values), np.int32)
    return Coded(list(places), codes)


def together(columns: Sequence[Coded[T]], length: int) -> Coded[tuple[T, ...]]:
    """The distinct rows of several columns."""
    joint: Coded[tuple[T, ...]] = Coded([()] * bool(length), np.zeros(length, np.int32))
    for column in columns:
        size = len(column.values)
        if min(size, len(joint.values)) == 1:
            values = [(*before, value) for before in joint.values for value in column.values]
            joint = Coded(values, joint.codes if size == 1 else column.codes)
            continue
        pairs = joint.codes.astype(np.int64) * size + column.codes
        distinct, codes = np.unique(pairs, return_inverse=True)
        values = [(*joint.values[at // size], column.values[at % size]) for at in distinct.tolist()]
        joint = Coded(values, codes.astype(np.int32))
    return joint
