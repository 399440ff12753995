"""What a rain observer writes in place of a number: `T` for a trace, `-` for a dry day."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from hydromon.messages import Message
from hydromon.months import days_in
from hydromon.readers.cells.numbers import Numbers, converted
from hydromon.readers.cells.rows import Cell
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import InputFile
from hydromon.readers.tables.dated_values import DatedValue

TRACE = Message("a trace of rain was read as 0 mm")
_DASH = re.compile("[-–—]+|[.]")
_ROUNDING = 0.51


class WrittenMonth(NamedTuple):
    """The days of one month of rain, each beside its cell, and the total that the table gives."""

    days: list[tuple[DatedValue, Cell]]
    total: float | None


def is_trace(cell: Cell) -> bool:
    return key(cell) in ("t", "tr", "trace", "traco", "traza", "gotas")


def amount_in(
    file: InputFile, numbers: Numbers, cell: Cell, line: int, variable: str, factor: float
) -> float | None:
    if variable == "rain" and isinstance(cell, str) and is_trace(cell):
        file.note(TRACE, line)
        return 0.0
    return converted(numbers[cell], factor)


def with_dry_days(file: InputFile, months: Sequence[WrittenMonth]) -> list[DatedValue]:
    """A dash is a dry day where the month's total adds up, and dry days are not written as 0."""
    real = [each for month in months for each in month.days if _is_real(each[0])]
    dashes = sum(_is_dash(cell) for _, cell in real)
    zeros = sum(entry.value == 0 and not is_trace(cell) for entry, cell in real)
    entries = []
    for days, total in months:
        known = math.fsum(entry.value or 0 for entry, _ in days if _is_real(entry))
        adds_up = total is not None and abs(known - total) <= _ROUNDING
        if total is not None and not adds_up and any(entry.value is not None for entry, _ in days):
            cause = Message("the month's own figure contradicts its days, which win")
            file.note(cause, days[0][0].line)
        for entry, cell in days:
            if _is_dash(cell) and _is_real(entry):
                if adds_up and dashes > zeros:
                    file.note(Message("a dash was read as no rain, as the totals show"), entry.line)
                    entry = entry._replace(value=0.0)
                else:
                    cause = Message("a dash was read as a gap; write 0 if it means no rain")
                    file.note(cause, entry.line)
            entries.append(entry)
    return entries


def _is_real(entry: DatedValue) -> bool:
    return entry.moment.day <= days_in(entry.moment.month)


def _is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and _DASH.fullmatch(cell) is not None
