"""What reading a file gives."""

from dataclasses import dataclass, field

from hydromon.readings import Reading


@dataclass(frozen=True)
class Problem:
    """Something to tell about a file, or about one of its lines."""

    file: str
    line: int | None
    cause: str
    counted: str = "line"
    """What `line` counts: a saved reply has items instead."""

    def __str__(self) -> str:
        place = f"{self.file}, {self.counted} {self.line}" if self.line else self.file
        return f"{place}: {self.cause}"


@dataclass(frozen=True)
class Skipped:
    """A member of a zip, or a sheet of a workbook, that holds nothing to read."""

    member: str
    reason: str

    def __str__(self) -> str:
        return f"{self.member}: {self.reason}"


@dataclass(frozen=True)
class StationFacts:
    name: str | None = None
    river: str | None = None
    basin: str | None = None
    state: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    drainage_area_km2: float | None = None
    low_threshold: float | None = None
    high_threshold: float | None = None
    variable: str | None = None
    """The variable that the thresholds are for."""


@dataclass
class Parsed:
    formats: tuple[str, ...] = ()
    readings: list[Reading] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    """Rows that could not be read."""
    notes: list[Problem] = field(default_factory=list)
    """Things that were read, but are worth telling."""
    skipped: list[Skipped] = field(default_factory=list)
    stations: dict[str, StationFacts] = field(default_factory=dict)

    def include(self, part: "Parsed") -> None:
        self.formats = tuple(dict.fromkeys(self.formats + part.formats))
        self.readings += part.readings
        self.problems += part.problems
        self.notes += part.notes
        self.skipped += part.skipped
        self.stations |= part.stations
