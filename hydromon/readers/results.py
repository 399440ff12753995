"""What reading a file gives."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hydromon.messages import Message, joined
from hydromon.ratings import Segment
from hydromon.readings import IndexReading, Reading
from hydromon.station import Station
from hydromon.timed import Timed

_LINE, _ITEM = Message("%(file)s, line %(line)s"), Message("%(file)s, item %(line)s")


@dataclass(frozen=True)
class Remark:
    """Something to tell about a file, or about one of its lines."""

    file: str | Message
    line: int | None
    cause: Message
    in_items: bool = False
    """Whether `line` counts the items of a saved reply."""

    @property
    def message(self) -> Message:
        place = _ITEM if self.in_items else _LINE
        where = place.filled(file=self.file, line=self.line) if self.line else self.file
        return joined(": ", [where, self.cause])

    def __str__(self) -> str:
        return str(self.message)


class TimedSeries(NamedTuple):
    station: str
    variable: str
    timed: Timed


class Assumption(NamedTuple):
    """Something that neither the file nor an option said. A note tells the operator of it."""

    station: str
    variable: str
    option: Literal["variable", "unit"]


@dataclass
class Parsed:
    formats: tuple[Message, ...] = ()
    readings: list[Reading] = field(default_factory=list)
    timed: list[TimedSeries] = field(default_factory=list)
    ratings: list[Segment] = field(default_factory=list)
    indices: list[IndexReading] = field(default_factory=list)
    assumptions: set[Assumption] = field(default_factory=set)
    problems: list[Remark] = field(default_factory=list)
    """Rows that could not be read."""
    notes: list[Remark] = field(default_factory=list)
    """Things that were read, but are worth telling."""
    skipped: list[Remark] = field(default_factory=list)
    """Members of a zip, and sheets of a workbook, that hold nothing to read."""
    stations: dict[str, Station] = field(default_factory=dict)

    @property
    def has_values(self) -> bool:
        dated = any(each.figure is not None or each.days is not None for each in self.readings)
        return dated or bool(self.timed or self.ratings or self.indices)

    def include(self, part: "Parsed") -> None:
        self.formats = tuple(dict.fromkeys(self.formats + part.formats))
        self.readings += part.readings
        self.timed += part.timed
        self.ratings += part.ratings
        self.indices += part.indices
        self.assumptions |= part.assumptions
        self.problems += part.problems
        self.notes += part.notes
        self.skipped += part.skipped
        self.stations |= part.stations
