"""Long lists, a page at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Path, Query

Item = TypeVar("Item")
PageNumber = Annotated[int, Query(alias="page", ge=1, le=10**6)]
Number = Annotated[int, Path(ge=0, lt=2**31)]
"""That of a delivery, a run or a token."""


@dataclass(frozen=True)
class Page(Generic[Item]):
    items: Sequence[Item]
    number: int
    more: bool


def page_from(fetch: Callable[..., Sequence[Item]], number: int, size: int = 50) -> Page[Item]:
    """`fetch` takes `limit` and `offset`. A page that has emptied gives way to the first."""
    items = fetch(limit=size + 1, offset=(number - 1) * size)
    if not items and number > 1:
        return page_from(fetch, 1, size)
    return Page(items[:size], number, more=len(items) > size)


def page_of(items: Sequence[Item], number: int, size: int = 50) -> Page[Item]:
    return page_from(lambda limit, offset: items[offset : offset + limit], number, size)
