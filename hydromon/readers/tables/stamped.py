"""Dated values as one array, which is how a logger's hundreds of thousands are handled."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np
import numpy.typing as npt

from hydromon.messages import Message
from hydromon.months import from_ordinal, ordinal
from hydromon.readers.cells.clocks import DAY, NO_CLOCK, seconds_and_offset, spelt_time
from hydromon.readers.cells.dates import Moment
from hydromon.readers.input_file import InputFile
from hydromon.readings import BAD, SUSPECT
from hydromon.timed import NO_OFFSET, Timed

GRADES = {SUSPECT: 1, BAD: 2}
_STATUSES = ("", SUSPECT, BAD)
Stamped = npt.NDArray[Any]
STAMPED = np.dtype(
    [
        ("month", np.int16),  # its ordinal
        ("day", np.int8),
        ("second", np.int32),
        ("offset", np.int16),
        ("value", np.float64),
        ("line", np.int32),
        ("grade", np.uint8),
    ]
)


def stamped(entries: Sequence[tuple[Moment, float | None, int, str]]) -> Stamped:
    records = (
        (
            ordinal(month),
            day,
            *(seconds_and_offset(time) or (NO_CLOCK, NO_OFFSET)),
            np.nan if value is None else value,
            line,
            GRADES.get(status, 0),
        )
        for (month, day, time), value, line, status in entries
    )
    return np.fromiter(records, STAMPED, len(entries))


def unstamped(entries: Stamped) -> Iterator[tuple[Moment, float | None, int, str]]:
    for month, day, second, offset, value, line, grade in entries.tolist():
        moment = _moment(month, day, second, offset)
        yield moment, value if value == value else None, line, _STATUSES[grade]


@lru_cache(maxsize=4096)
def _moment(month: int, day: int, second: int, offset: int) -> Moment:
    return Moment(from_ordinal(month), day, spelt_time(second, offset))


def instants(entries: Stamped) -> npt.NDArray[np.int64]:
    """A number for each entry, which grows with its clock and is the same only for one moment."""
    numbers = entries["month"].astype(np.int64)
    for part, bits in (("day", 5), ("second", 17), ("offset", 16)):
        numbers <<= bits
        numbers += np.maximum(entries[part], 0) if part == "second" else entries[part]
    return numbers


def no_such_day(month: date, day: int) -> Message:
    return Message(
        "%(month)s has no day %(day)s; correct the date", month=f"{month:%Y-%m}", day=day
    )


def add_stamped(
    file: InputFile, station: str, variable: str, entries: Stamped, accumulated: bool
) -> None:
    """Add the entries that have a day as timed values. One with no clock is at midnight."""
    if not len(entries):
        return
    first, last = int(entries["month"].min()), int(entries["month"].max())
    starts = np.arange(first, last + 2).astype("datetime64[M]").astype("datetime64[D]")
    months = entries["month"] - first
    real = (entries["day"] > 0) & (entries["day"] <= np.diff(starts).astype(np.int8)[months])
    clock = starts.astype("datetime64[s]")[months]
    clock += (entries["day"].astype(np.int32) - 1) * DAY + np.maximum(entries["second"], 0)
    for entry in entries[~real & (entries["day"] > 0) & ~np.isnan(entries["value"])]:
        cause = no_such_day(from_ordinal(int(entry["month"])), int(entry["day"]))
        file.problem(int(entry["line"]), cause)
    timed = Timed.of(
        clock,
        np.where(real, entries["value"], np.nan),
        offsets=entries["offset"],
        grades=entries["grade"],
        lines=entries["line"],
        accumulated=accumulated,
    )
    file.add_timed(station, variable, timed)
