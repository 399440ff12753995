"""Rating curves: the flow that goes with each stage."""

import math
from bisect import bisect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Literal


@dataclass(frozen=True)
class Segment:
    """One piece of a station's curve. Stages are in cm, and flows in m³/s."""

    station: str
    level: int
    """ANA's consistency level."""
    first_day: date
    last_day: date
    lowest: float
    highest: float
    kind: Literal["power", "polynomial", "table"]
    numbers: tuple[float, ...]
    """With H the stage in metres: a, h0 and n of a(H − h0)^n; or a0, a1… of a0 + a1 H + …; or
    a table's stage, flow, stage, flow… in rising order of stage."""
    line: int = field(default=0, compare=False)

    def flow_at(self, stage: float) -> float:
        """Also outside the segment's range. A table goes on as its last two rows do."""
        metres = stage / 100
        if self.kind == "power":
            a, zero, power = self.numbers
            return float(a * (metres - zero) ** power) if metres > zero else 0.0
        if self.kind == "polynomial":
            return max(sum(a * metres**power for power, a in enumerate(self.numbers)), 0.0)
        stages, flows = self.numbers[::2], self.numbers[1::2]
        at = min(max(bisect(stages, stage), 1), len(stages) - 1)
        slope = (flows[at] - flows[at - 1]) / ((stages[at] - stages[at - 1]) or math.inf)
        return max(flows[at - 1] + slope * (stage - stages[at - 1]), 0.0)

    def equation(self, number: Callable[[float], str] = "{:g}".format) -> str:
        """A table gives only its ends."""
        if self.kind == "table":
            return f"{number(self.numbers[1])} … {number(self.numbers[-1])}"
        if self.kind == "power":
            a, zero, power = self.numbers
            sign = "+" if zero < 0 else "−"
            return f"{number(a)} (H {sign} {number(abs(zero))})^{number(power)}"
        terms = zip(self.numbers, ("", " H", " H²", " H³"), strict=False)
        return " + ".join(f"{number(a)}{power}" for a, power in terms)

    def distance_to(self, stage: float) -> float:
        """How far a stage lies outside the range, in cm."""
        return max(self.lowest - stage, stage - self.highest, 0)


def in_order(segments: Iterable[Segment]) -> list[Segment]:
    return sorted(segments, key=lambda each: (each.station, each.first_day, each.lowest))
