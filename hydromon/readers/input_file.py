"""One file, zip member or sheet while it is read, and the ways in which it can be refused."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from hydromon.errors import InputError
from hydromon.messages import Message, joined
from hydromon.readers.options import ReadOptions
from hydromon.readers.results import Parsed, Remark, TimedSeries
from hydromon.timed import Timed

_GIVE_DECIMAL = Message("give --decimal comma or --decimal point")
_ON_LINES, _ON_ITEMS = (
    Message("(on %(count)s lines in all)"),
    Message("(on %(count)s items in all)"),
)


class UnusableError(InputError):
    """A file that cannot be used as a whole."""

    def __init__(self, problem: Remark) -> None:
        super().__init__(problem.message)
        self.problem = problem


class NothingToReadError(UnusableError):
    """A file of another kind, or with no values. Inside a zip or workbook it is only skipped."""


class OverLimitError(UnusableError):
    """A file past a size limit. It stops the reading of whatever holds it, too."""


class BadCellError(InputError):
    """A cell that cannot be read. It costs its row; whoever catches it knows the line."""


@dataclass
class InputFile:
    name: str | Message
    options: ReadOptions = field(default_factory=ReadOptions)
    parsed: Parsed = field(default_factory=Parsed)
    in_items: bool = False
    decimal_remedy: Message = _GIVE_DECIMAL
    _notes: dict[Message, list[int | None]] = field(default_factory=dict)

    def sheet(self, name: str) -> Message:
        return Message("%(file)s, sheet %(sheet)s", file=self.name, sheet=repr(name))

    def add_timed(self, station: str, variable: str, timed: Timed) -> None:
        if len(timed):
            self.parsed.timed.append(TimedSeries(station, variable, timed))

    def problem(self, line: int, cause: Message | BadCellError) -> None:
        self.parsed.problems.append(self._at(line, cause))

    def note(self, cause: Message, line: int | None = None) -> None:
        """Tell something once, however many lines it is true of."""
        self._notes.setdefault(cause, []).append(line)

    def note_lines(self, cause: Message, lines: Sequence[int]) -> None:
        if lines:
            self._notes.setdefault(cause, []).extend(lines)

    def refusal(self, cause: Message | BadCellError, line: int | None = None) -> UnusableError:
        return UnusableError(self._at(line, cause))

    def nothing(self, cause: Message, line: int | None = None) -> NothingToReadError:
        return NothingToReadError(self._at(line, cause))

    def over_limit(self, cause: Message) -> OverLimitError:
        return OverLimitError(self._at(None, cause))

    def finish(self, format_name: Message) -> Parsed:
        """Hand over what was read, or say why there is nothing."""
        parsed = self.parsed
        if not parsed.has_values:
            if not parsed.problems:
                raise self.nothing(Message("this %(format)s has no values", format=format_name))
            first, more = parsed.problems[0], len(parsed.problems) - 1
            others = more and Message("(no row could be read: %(count)s more problems)", count=more)
            raise self.refusal(joined(" ", [first.cause, others]), first.line)
        for cause, places in self._notes.items():
            lines = sorted({line for line in places if line})
            spread = len(lines) > 1 and (_ON_ITEMS if self.in_items else _ON_LINES).filled(
                count=len(lines)
            )
            parsed.notes.append(self._at(min(lines, default=None), joined(" ", [cause, spread])))
        parsed.formats = (format_name,)
        return parsed

    def _at(self, line: int | None, cause: Message | BadCellError) -> Remark:
        said = cause if isinstance(cause, Message) else cause.message
        return Remark(self.name, line, said, self.in_items)


def quoted(cell: object) -> str:
    """A cell as a message shows it: short, and with no control character."""
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return repr(text if len(text) <= 40 else text[:39] + "…")
