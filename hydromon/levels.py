"""An alert level that an operator has named, such as a river's "attention" or "flood" stage."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

Side = Literal["low", "high"]


@dataclass(frozen=True)
class Level:
    name: str
    side: Side
    value: float

    def is_reached_by(self, value: float) -> bool:
        return value >= self.value if self.side == "high" else value <= self.value


def furthest_reached(levels: Iterable[Level], value: float) -> Level | None:
    reached = (each for each in levels if each.is_reached_by(value))
    return min(reached, key=lambda each: abs(each.value - value), default=None)


def thresholds_crossed(low: float | None, high: float | None, value: float) -> Iterator[Level]:
    """As levels with no name. Unlike a level, a threshold must be passed, and not only met."""
    if low is not None and value < low:
        yield Level("", "low", low)
    if high is not None and value > high:
        yield Level("", "high", high)
