"""Taking many things a few at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")

SERIES_AT_ONCE = 16
"""Enough to share the cost of each statement, and few enough to keep little in memory."""


def batches(items: Iterable[T], size: int = SERIES_AT_ONCE) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch
