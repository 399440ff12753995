"""The kinds of value that a model's options take, each able to say what it allows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hydromon.messages import Message, joined
from hydromon.stats.transforms import TRANSFORMS


@dataclass(frozen=True)
class Option:
    allowed: Message
    accepts: Callable[[Any], bool]

    def __or__(self, other: "Option") -> "Option":
        return Option(
            Message("%(one)s, or %(other)s", one=self.allowed, other=other.allowed),
            lambda value: self.accepts(value) or other.accepts(value),
        )


def one_of(*names: str) -> Option:
    return Option(
        Message("one of %(choices)s", choices=", ".join(map(repr, names))),
        lambda value: isinstance(value, str) and value in names,
    )


def whole(lowest: int, highest: int) -> Option:
    return Option(
        Message("a whole number from %(lowest)s to %(highest)s", lowest=lowest, highest=highest),
        lambda value: type(value) is int and lowest <= value <= highest,
    )


def list_of(item: Option, *, empty: bool = False) -> Option:
    return Option(
        Message("a list, each %(allowed)s", allowed=item.allowed),
        lambda value: (
            isinstance(value, list) and (empty or bool(value)) and all(map(item.accepts, value))
        ),
    )


def orders(**highest: int) -> Option:
    """A list of fixed length, such as `orders(p=5, d=2, q=5)`."""
    each = Message("%(name)s from 0 to %(limit)s")
    limits = joined(", ", (each.filled(name=name, limit=top) for name, top in highest.items()))
    return Option(
        Message("(%(names)s) with %(limits)s", names=", ".join(highest), limits=limits),
        lambda value: (
            isinstance(value, list)
            and len(value) == len(highest)
            and all(
                whole(0, top).accepts(n) for n, top in zip(value, highest.values(), strict=True)
            )
        ),
    )


FLAG = Option(Message("true or false"), lambda value: isinstance(value, bool))
TRANSFORM = one_of(*TRANSFORMS)
