"""The kinds of value that a model's options take, each able to say what it allows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hydromon.stats.transforms import TRANSFORMS


@dataclass(frozen=True)
class Option:
    allowed: str
    accepts: Callable[[Any], bool]

    def __or__(self, other: "Option") -> "Option":
        return Option(
            f"{self.allowed}, or {other.allowed}",
            lambda value: self.accepts(value) or other.accepts(value),
        )


def one_of(*names: str) -> Option:
    return Option(
        "one of " + ", ".join(map(repr, names)),
        lambda value: isinstance(value, str) and value in names,
    )


def whole(lowest: int, highest: int) -> Option:
    return Option(
        f"a whole number from {lowest} to {highest}",
        lambda value: type(value) is int and lowest <= value <= highest,
    )


def list_of(item: Option, *, empty: bool = False) -> Option:
    return Option(
        f"a list, each {item.allowed}",
        lambda value: (
            isinstance(value, list) and (empty or bool(value)) and all(map(item.accepts, value))
        ),
    )


def orders(**highest: int) -> Option:
    """A list of fixed length, such as `orders(p=5, d=2, q=5)`."""
    limits = ", ".join(f"{name} from 0 to {limit}" for name, limit in highest.items())
    return Option(
        f"({', '.join(highest)}) with {limits}",
        lambda value: (
            isinstance(value, list)
            and len(value) == len(highest)
            and all(
                whole(0, top).accepts(n) for n, top in zip(value, highest.values(), strict=True)
            )
        ),
    )


FLAG = Option("true or false", lambda value: isinstance(value, bool))
TRANSFORM = one_of(*TRANSFORMS)
