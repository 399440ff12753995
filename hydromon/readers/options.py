"""What the user may say about a file, and how large one may be."""

from dataclasses import dataclass
from typing import Literal

MEGABYTE = 1024 * 1024

DateOrder = Literal["dmy", "mdy"]
DecimalMark = Literal["comma", "point"]


@dataclass(frozen=True)
class ReadOptions:
    """Each supplies what a file leaves unsaid; one that contradicts the file is refused."""

    station: str | None = None
    variable: str | None = None
    unit: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None


@dataclass(frozen=True)
class Limits:
    max_file_bytes: int = 64 * MEGABYTE
    max_unzipped_bytes: int = 256 * MEGABYTE
    """For all members of a zip together, at every depth; also for a spreadsheet."""
    max_nesting: int = 3
    """A plain zip is one deep, a zip of zips two."""


def megabytes(size: int) -> str:
    return f"{size / MEGABYTE:.4g} MB"
