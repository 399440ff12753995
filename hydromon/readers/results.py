"""What reading a file gives."""

from dataclasses import dataclass, field

from hydromon.readings import Reading
from hydromon.station import Station


@dataclass(frozen=True)
class Remark:
    """Something to tell about a file, or about one of its lines."""

    file: str
    line: int | None
    cause: str
    counted: str = "line"
    """What `line` counts: a saved reply has items instead."""

    def __str__(self) -> str:
        place = f"{self.file}, {self.counted} {self.line}" if self.line else self.file
        return f"{place}: {self.cause}"


@dataclass
class Parsed:
    formats: tuple[str, ...] = ()
    readings: list[Reading] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    """Rows that could not be read."""
    notes: list[Remark] = field(default_factory=list)
    """Things that were read, but are worth telling."""
    skipped: list[Remark] = field(default_factory=list)
    """Members of a zip, and sheets of a workbook, that hold nothing to read."""
    stations: dict[str, Station] = field(default_factory=dict)

    def include(self, part: "Parsed") -> None:
        self.formats = tuple(dict.fromkeys(self.formats + part.formats))
        self.readings += part.readings
        self.problems += part.problems
        self.notes += part.notes
        self.skipped += part.skipped
        self.stations |= part.stations
