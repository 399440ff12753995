"""Dates as people write them. Day against month is settled once for a whole column."""

from collections.abc import Collection, Iterable
from datetime import UTC, date, datetime
from typing import NamedTuple

from hydromon.messages import Message
from hydromon.readers.cells.clocks import day_and_clock, has_hour, time_in
from hydromon.readers.cells.grid import Cell, as_text
from hydromon.readers.cells.spellings import MONTHS, SERIAL, YEARS, Spelling, spell
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.options import DateOrder

__all__ = ["MONTHS", "NO_TIME", "YEARS", "Dates", "Moment", "first_day", "looks_like_date"]

NO_TIME = Message("%(cell)s has no time of day such as 07:30")


class Moment(NamedTuple):
    month: date
    day: int = 0
    """Zero for a whole month. It may be past the month's end, as 31 April is."""
    time: str = ""
    """`07:00:00`, or `07:00:00-03:00`; empty where no clock is written."""


def looks_like_date(cell: Cell) -> bool:
    """Whether a cell is a date on its face: a bare number is not."""
    if isinstance(cell, float) or cell.isdigit():
        return False
    day = day_and_clock(cell)[0]
    spelling = spell(day)
    if spelling is None or SERIAL.fullmatch(day):
        return False
    year = len(spelling.year) == 2 or int(spelling.year) in YEARS
    return year and 1 <= spelling.month <= 31 and (spelling.day or 0) <= 31


def first_day(year: int, month: int) -> date:
    if year not in YEARS:
        raise BadCellError(
            Message(
                "the year %(year)s is not between %(first)s and %(last)s",
                year=year,
                first=YEARS[0],
                last=YEARS[-1],
            )
        )
    return date(year, month, 1)


class Dates(dict[Cell, Moment]):
    """The moment that each cell of a column stands for, or BadCellError."""

    def __init__(
        self,
        file: InputFile,
        cells: Iterable[tuple[int, Cell]],
        presumed: DateOrder | None = None,
        *,
        clocks: Iterable[str] = (),
    ) -> None:
        """`clocks` are those of the same rows, where they are not part of the cells."""
        self._spellings: dict[str, Spelling | None] = {}
        self._days: dict[str, Moment] = {}
        firsts: dict[Spelling, tuple[int, Cell]] = {}
        times = set(clocks)
        for line, cell in cells:
            day, clock = day_and_clock(cell if isinstance(cell, str) else as_text(cell))
            times.add(clock)
            if day not in self._spellings:
                spelling = self._spellings[day] = spell(day)
                if spelling:
                    firsts.setdefault(spelling, (line, cell))
        open_to_doubt = {spelling: at for spelling, at in firsts.items() if spelling.swappable}
        if not open_to_doubt and _early_januaries(firsts):
            raise file.refusal(
                Message(
                    "every date is in the first twelve days of January, as when a spreadsheet "
                    "swaps day and month; give the original file, or mend the dates"
                )
            )
        if _half_swapped(firsts):
            raise file.refusal(
                Message(
                    "the dates up to the 12th are written one way and the later ones another, as "
                    "when a spreadsheet swaps day and month; give the original file, or mend the "
                    "dates"
                )
            )
        logged = len(times) > 1 and any(map(has_hour, times))
        self._order = file.options.date_order or _order(file, open_to_doubt, presumed, logged)
        self._short_years = _short_years(file, firsts)

    def __missing__(self, cell: Cell) -> Moment:
        day, clock = day_and_clock(cell if isinstance(cell, str) else as_text(cell))
        moment = self._days.get(day) or self._days.setdefault(day, self._day(day, cell))
        if not clock:
            self[cell] = moment
            return moment
        time = time_in(clock)
        if time is None:
            raise BadCellError(NO_TIME.filled(cell=quoted(cell)))
        return Moment(moment.month, moment.day, time)

    def _day(self, text: str, cell: Cell) -> Moment:
        spelling = self._spellings.get(text)
        if cell == "":
            raise BadCellError(Message("the date is missing"))
        if spelling is None or len(spelling.year) not in (2, 4):
            raise BadCellError(
                Message(
                    "%(cell)s is not a date; write it as 2020-01 or 2020-01-31", cell=quoted(cell)
                )
            )
        month, day = spelling.month, spelling.day
        if spelling.swappable and day is not None and self._order == "mdy":
            month, day = day, month
        if not 1 <= month <= 12 or not (day is None or 1 <= day <= 31):
            raise BadCellError(Message("%(cell)s is not a date in the calendar", cell=quoted(cell)))
        year = self._short_years.get(spelling.year) or int(spelling.year)
        return Moment(first_day(year, month), day or 0)


def _order(
    file: InputFile,
    dates: dict[Spelling, tuple[int, Cell]],
    presumed: DateOrder | None,
    logged: bool,
) -> DateOrder:
    """Which of `01/02/2020`'s numbers is the day, going by all such dates of a column."""
    possible = [each for each in dates if 1 <= min(each.month, each.day or 0) <= 12]
    day_first = [each for each in possible if 12 < (each.day or 0) <= 31]
    month_first = [each for each in possible if 12 < each.month <= 31]
    unsure = [each for each in possible if each.month != each.day]
    if not unsure or (day_first and not month_first):
        return "dmy"
    if logged and not day_first and (order := _logged_order(possible, presumed)):
        return order
    # One 01/13/2020 among firsts of the month is a slip, unless January's days run up to it.
    monthly = all(each.day == 1 for each in possible)
    if monthly and logged:
        file.note(Message("the day was taken to come first; --date-order says otherwise"))
    if monthly and (not month_first or len({each.year for each in possible}) > 1):
        return "dmy"
    if month_first and not day_first and not (monthly and len(month_first) == 1):
        return "mdy"
    if _early_januaries(possible):
        return "mdy"
    if presumed and not month_first:
        return presumed
    line, cell = dates[(month_first or unsure)[0]]
    raise file.refusal(
        Message(
            "%(cell)s may have the day or the month first, and the file does not settle which; "
            "give --date-order dmy or --date-order mdy",
            cell=quoted(cell),
        ),
        line,
    )


def _logged_order(dates: list[Spelling], presumed: DateOrder | None) -> DateOrder | None:
    """Several readings a day come on days of one month, not on one day of several months."""
    if any(each.month > 12 for each in dates):
        return "mdy"
    if presumed or len({each.year for each in dates}) > 1:
        return presumed
    days, months = {each.day or 0 for each in dates}, {each.month for each in dates}
    running, fixed = (days, months) if len(days) > 1 else (months, days)
    if len(fixed) == 1 and 1 < len(running) == max(running) - min(running) + 1:
        return "dmy" if running is days else "mdy"
    return None


def _early_januaries(dates: Collection[Spelling]) -> bool:
    """Whether these are only 1 to 12 January of several years: months, with the two swapped."""
    return (
        all(each.month == 1 and (each.day or 13) <= 12 for each in dates)
        and len({each.year for each in dates}) > 1
        and len({each.day for each in dates}) > 2
    )


def _half_swapped(dates: Collection[Spelling]) -> bool:
    """A spreadsheet set to the other order converts what it can, and leaves the rest as text."""
    early = {each for each in dates if max(each.month, each.day or 13) <= 12}
    left = {each for each in dates if each.swappable}
    return min(len(early), len(left)) > 2 and early == set(dates) - left


def _short_years(file: InputFile, dates: dict[Spelling, tuple[int, Cell]]) -> dict[str, int]:
    """Each two-digit year as the latest such year that has begun."""
    now = datetime.now(UTC).year
    short = {each.year: at for each, at in dates.items() if len(each.year) == 2}
    years = {digits: now - (now - int(digits)) % 100 for digits in short}
    if {now, now - 99} <= set(years.values()):
        line, cell = short[f"{(now + 1) % 100:02}"]
        cause = Message(
            "the century of %(cell)s cannot be told; write years with four digits",
            cell=quoted(cell),
        )
        raise file.refusal(cause, line)
    if years:
        first, last = min(years.values()), max(years.values())
        file.note(
            Message(
                "years of two digits were read as %(first)s to %(last)s", first=first, last=last
            )
        )
    return years
