"""When each row of a table is, from whichever columns give its date and hour."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count
from operator import getitem
from typing import Any

import numpy as np

from hydromon.messages import Message
from hydromon.months import ordinal
from hydromon.readers.cells.clocks import NO_CLOCK, day_and_clock, seconds_and_offset, without_joint
from hydromon.readers.cells.coded import Coded, Indices, together
from hydromon.readers.cells.dates import NO_TIME, Dates, looks_like_date
from hydromon.readers.cells.numbers import is_blank
from hydromon.readers.cells.rows import Cell, Row, Rows, as_text, texts_of
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.headings import offset_in
from hydromon.readers.tables.stamped import STAMPED, Stamped
from hydromon.timed import NO_OFFSET

Fail = Callable[[list[int], Message], None]


def days_and_clocks(rows: Rows, roles: dict[str, int]) -> tuple[Coded[str], Coded[str]]:
    """Each row's date and its time of day, as texts."""
    if "date" in roles:
        days, clocks = _halves(rows, roles["date"])
    else:
        parts = _parts(rows, roles, "year", "month", "day")
        days = Coded(["-".join(part) if any(part) else "" for part in parts.values], parts.codes)
        clocks = Coded([""] * bool(rows), np.zeros(len(rows), np.int8))
    if "time" in roles:
        parts = _parts(rows, roles, "time", "minute")
        # Beside 100 and 2345, 15 is a quarter past midnight.
        runs = any(len(hour) > 2 and hour[0] != "0" and hour.isdigit() for hour, *_ in parts.values)
        texts = [
            _clock(hour.zfill(4) if runs and hour.isdigit() else hour, *rest)
            for hour, *rest in parts.values
        ]
        hours = Coded(texts, parts.codes)
        both = together([hours, clocks], len(rows))
        clocks = Coded([hour or own for hour, own in both.values], both.codes)
    return days, clocks


def _halves(rows: Rows, at: int) -> tuple[Coded[str], Coded[str]]:
    places: list[dict[str, int]] = [defaultdict(count().__next__) for _ in range(2)]
    shapes = rows.shapes(at)
    # Stamps of one shape are cut at one place.
    halves = list(map(day_and_clock, shapes.values))
    cuts = (
        np.array([slice(len(day)) for day, _ in halves]),
        np.array([slice(-len(clock), None) if clock else slice(0) for _, clock in halves]),
    )
    codes, start = np.empty((2, len(rows)), np.int32), 0
    for cells in rows.batches(at):
        batch = slice(start, start := start + len(cells))
        stamps = texts_of(cells)
        for half, cut in enumerate(cuts):
            parts: Iterable[Any] = map(getitem, stamps, cut[shapes.codes[batch]].tolist())
            codes[half, batch] = np.fromiter(map(places[half].__getitem__, parts), np.int32)
    return Coded(list(map(without_joint, places[0])), codes[0]), Coded(list(places[1]), codes[1])


def _parts(rows: Rows, roles: dict[str, int], *names: str) -> Coded[tuple[str, ...]]:
    parts = together([rows.column(roles[name]) for name in names if name in roles], len(rows))
    return Coded([tuple(map(_whole, cells)) for cells in parts.values], parts.codes)


def _whole(cell: Cell) -> str:
    return as_text(cell).removesuffix(".0").removesuffix(",0")


def _clock(hour: str, minute: str = "") -> str:
    """A spreadsheet may put a date before an hour, and writes 24:00 as a duration."""
    if minute:
        return f"{hour}:{minute.zfill(2)}"
    if hour == "1 day, 0:00:00":
        return "24:00"
    if seconds_and_offset(hour) is None and looks_like_date(hour):
        return day_and_clock(hour)[1] or "00:00"
    return "" if is_blank(hour) else hour


def stamps_of(
    file: InputFile,
    header: Row,
    roles: dict[str, int],
    lines: Indices,
    texts: tuple[Coded[str], Coded[str]],
    fail: Fail,
) -> Stamped:
    """An entry for each row, with no value yet. Rows with no sound date or hour go to `fail`."""
    days, clocks = texts
    firsts = sorted(zip(lines[days.firsts()].tolist(), days.values, strict=True))
    dates = Dates(file, firsts, clocks=clocks.values)
    months, times = (
        np.zeros((len(days.values), 2), np.int16),
        np.zeros((len(clocks.values), 2), np.int32),
    )
    wrong_days, wrong_clocks = {}, {}
    for at, text in enumerate(days.values):
        try:
            month, day, _ = dates[text]
            months[at] = ordinal(month), day
        except BadCellError as error:
            wrong_days[at] = error.message
    headings = " ".join(as_text(header.at(roles.get(role))) for role in ("time", "date"))
    headed = offset_in(headings)
    for at, text in enumerate(clocks.values):
        if (parts := seconds_and_offset(text)) is None:
            wrong_clocks[at] = NO_TIME.filled(cell=quoted(text))
        second, offset = parts or (NO_CLOCK, NO_OFFSET)
        times[at] = second, headed if offset == NO_OFFSET else offset
    for column, wrong in ((days, wrong_days), (clocks, wrong_clocks)):
        for place in np.flatnonzero(np.isin(column.codes, list(wrong))).tolist() if wrong else ():
            fail([place], wrong[column.codes[place]])
    entries = np.zeros(len(lines), STAMPED)
    for at, (of_day, of_clock) in enumerate((("month", "second"), ("day", "offset"))):
        entries[of_day], entries[of_clock] = months[:, at][days.codes], times[:, at][clocks.codes]
    entries["line"] = lines
    return entries
