"""What the user may say about a file, and how large one may be."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

MEGABYTE = 1024 * 1024

DateOrder = Literal["dmy", "mdy"]
DecimalMark = Literal["comma", "point"]


@dataclass(frozen=True)
class KnownStation:
    variables: tuple[str, ...] = ()
    drainage_area_km2: float | None = None


@dataclass(frozen=True)
class ReadOptions:
    """Each supplies what a file leaves unsaid; one that contradicts the file is refused."""

    station: str | None = None
    variable: str | None = None
    unit: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    column: str | None = None
    """The heading, or the number from 1, of the column to read where a table offers a choice."""
    known: Callable[[str], KnownStation] = field(default=lambda _: KnownStation(), compare=False)
    """What the installation already has, for a station's code as a file spells it."""

    @property
    def given(self) -> dict[str, str]:
        return {name: value for name, value in vars(self).items() if isinstance(value, str)}


@dataclass(frozen=True)
class Limits:
    max_file_bytes: int = 64 * MEGABYTE
    max_unzipped_bytes: int = 256 * MEGABYTE
    """For all members of a zip together, at every depth; also for a spreadsheet."""
    max_nesting: int = 3
    """A plain zip is one deep, a zip of zips two."""


def megabytes(size: int) -> str:
    return f"{size / MEGABYTE:.4g} MB"
