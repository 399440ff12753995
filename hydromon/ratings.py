"""Rating curves: the flow that goes with each stage."""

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
