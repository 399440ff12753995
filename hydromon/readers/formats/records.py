"""The rows under an agency's header as dated values. Loggers' are many, so a column at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.alignment import slipped
from hydromon.readers.cells.coded import Coded, Indices
from hydromon.readers.cells.codes import agreed_station, code_in
from hydromon.readers.cells.dates import Dates
from hydromon.readers.cells.grid import Cell
from hydromon.readers.cells.numbers import Numbers
from hydromon.readers.formats.sections import HeadedRows
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey
from hydromon.readers.tables.row_dates import days_and_clocks, stamps_of
from hydromon.readers.tables.stamped import Stamped, add_stamped, stamped, unstamped
from hydromon.timed import NO_OFFSET

_ROWS_SAMPLED = 100


def entries_in(
    section: HeadedRows, date: int, numeric: Sequence[int], hour: int | None = None
) -> tuple[HeadedRows, list[Stamped]]:
    """The sound rows, and their entries for each numeric column. The other rows are problems."""
    section = section.without_remarks(date, numeric)
    file, header, rows = section.file, section.header, section.rows
    if not rows:
        return section, [stamped([]) for _ in numeric]
    faults: dict[int, Message] = {}

    def fail(places: list[int], cause: Message) -> None:
        for place in places:
            faults.setdefault(place, cause)

    for place, cause in slipped(section.grid, header, rows, numeric, ()):
        fail([place], cause)
    roles = {"date": date} | ({} if hour is None else {"time": hour})
    days, clocks = days_and_clocks(rows, roles)
    texts = _day_first(file, rows.lines, days, clocks), clocks
    stamps = stamps_of(file, header, roles, rows.lines, texts, fail)
    numbers = numbers_in(section, numeric)
    columns = [numbers.column(rows, column) for column in numeric]
    for _, errors in columns:
        for place, error in errors.items():
            fail([place], error.message)
    lines, sound = rows.lines, np.ones(len(rows), bool)
    for place in sorted(faults):
        file.problem(int(lines[place]), faults[place])
        sound[place] = False
    found = [stamps[sound] for _ in numeric]
    for entries, (values, _) in zip(found, columns, strict=True):
        entries["value"] = values[sound]
    return section.only(sound), found


def numbers_in(section: HeadedRows, numeric: Sequence[int]) -> Numbers:
    """The other columns help to show the decimal mark, which a spreadsheet may have changed."""
    rows = section.rows
    own = (
        (row.line, [row.at(column)])
        for column in numeric
        for row in rows.only(sorted(rows.shapes(column).firsts()))
    )
    return Numbers(section.file, chain(own, rows[:_ROWS_SAMPLED]), ",.")


def _day_first(file: InputFile, lines: Indices, days: Coded[str], clocks: Coded[str]) -> Coded[str]:
    """The dates with the year first. Agencies put the day first, unless a file shows otherwise."""
    firsts = sorted(zip(lines[days.firsts()].tolist(), days.values, strict=True))
    dates = Dates(file, firsts, presumed="dmy", clocks=clocks.values)

    def plain(text: str) -> str:
        try:
            month, day, _ = dates[text]
        except BadCellError:
            return text
        return f"{month:%Y-%m}-{day:02}" if day else text

    return Coded(list(map(plain, days.values)), days.codes)


def stations_in(
    section: HeadedRows, column: int, spelt: Callable[[Cell], str] = code_in
) -> dict[str, Indices]:
    """The places of each station's rows. One with no sound code is a problem."""
    file, lines = section.file, section.rows.lines
    stations = defaultdict(list)
    for cell, places in section.rows.column(column).groups() if section.rows else ():
        try:
            stations[agreed_station(file, spelt(cell), int(lines[places[0]]))].append(places)
        except BadCellError as error:
            for line in lines[places].tolist():
                file.problem(line, error)
    return {code: np.sort(np.concatenate(parts)) for code, parts in stations.items()}


def as_days(entries: Stamped) -> Iterator[DatedValue]:
    """The entries of a daily or monthly file, whose hours mean nothing."""
    for moment, value, line, status in unstamped(entries):
        yield DatedValue(moment._replace(time=""), value, line, status)


def add_logged(
    file: InputFile,
    series: SeriesKey,
    entries: Stamped,
    *,
    in_utc: bool = False,
    accumulated: bool = False,
) -> None:
    """Add timed values, even if there is only one or all are at midnight."""
    for line in entries["line"][(entries["day"] == 0) & ~np.isnan(entries["value"])].tolist():
        file.problem(line, Message("the date has no day"))
    if in_utc:
        entries["offset"][entries["offset"] == NO_OFFSET] = 0
    add_stamped(file, series.station, series.variable, entries, accumulated)
