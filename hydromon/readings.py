"""What a source says about one month of one series: the unit that readers hand to the store."""

from dataclasses import dataclass, field
from datetime import date

UNSTATED, RAW, REVIEWED = 0, 1, 2


@dataclass(frozen=True, slots=True)
class Reading:
    """Values are in the variable's own unit. Two readings are equal if they say the same."""

    station: str
    variable: str
    month: date
    """The first day of the month."""
    figure: float | None = None
    """The source's own monthly value."""
    days: tuple[float | None, ...] | None = None
    """One entry for each day of the month."""
    statuses: tuple[str, ...] | None = None
    """The source's raw code for each day; empty where it gives none."""
    level: int = UNSTATED
    """ANA's consistency level."""
    line: int = field(default=0, compare=False)
