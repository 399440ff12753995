"""The year, month and day that one date's text spells, before its column settles any doubt."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from hydromon.readers.cells.clocks import without_joint
from hydromon.readers.cells.text import words

YEARS = range(1700, 2201)
_MONTH_NAMES = (
    "january janeiro enero ene",
    "february fevereiro febrero fev",
    "march marco marzo",
    "april abril abr",
    "may maio mayo mai",
    "june junho junio",
    "july julho julio",
    "august agosto ago",
    "september setembro septiembre setiembre set sept",
    "october outubro octubre out",
    "november novembro noviembre",
    "december dezembro diciembre dez dic",
)
MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in (*names.split(), names[:3])
}
_FILLER = re.compile(r"de|del|of|st|nd|rd|th|o|m|feira|(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
# The commonest spellings, which have a quick path
_PLAIN = re.compile(r"(\d{4})-(\d\d)(?:-(\d\d))?|(\d\d?)/(\d\d?)/(\d{4})", re.ASCII)
SERIAL = re.compile(r"\d{4,5}", re.ASCII)
_SERIAL_ZERO = date(1899, 12, 30)
_PART = re.compile(r"[0-9]+|[^\W\d]+")


class Spelling(NamedTuple):
    year: str
    month: int
    day: int | None = None
    swappable: bool = False
    """Whether `month` and `day` might be the other way round."""


def spell(text: str) -> Spelling | None:
    if len(text) > 60:
        return None
    text = without_joint(text)
    if plain := _PLAIN.fullmatch(text):
        return _from_digits([part for part in plain.groups() if part])
    if SERIAL.fullmatch(text):
        return _from_serial(int(text))
    # 10:30:00 is an hour, not 10 March 2000.
    if ":" in text:
        return None
    parts = [part for part in _PART.findall(" ".join(words(text))) if not _FILLER.fullmatch(part)]
    if all(part.isascii() and part.isdigit() for part in parts):
        spelling = _from_digits(parts)
        # 20-01-15 may have its year at either end.
        return None if spelling and len(spelling.year) == 2 and "-" in text else spelling
    return _from_names(parts)


def _from_serial(days: int) -> Spelling | None:
    """A spreadsheet's count of days. The lowest are not taken: they are likelier to be years."""
    if days <= YEARS[-1]:
        return None
    day = _SERIAL_ZERO + timedelta(days)
    return Spelling(str(day.year), day.month, day.day)


def _from_digits(parts: list[str]) -> Spelling | None:
    match parts:
        case [run] if len(run) in (6, 8):
            return Spelling(run[:4], int(run[4:6]), int(run[6:]) if run[6:] else None)
        case [year, month] if len(year) == 4 and len(month) <= 2:
            return Spelling(year, int(month))
        case [month, year] if len(year) == 4 and len(month) <= 2:
            return Spelling(year, int(month))
        case [year, month, day] if len(year) == 4:
            return Spelling(year, int(month), int(day))
        case [day, month, year]:
            return Spelling(year, int(month), int(day), swappable=True)
    return None


def _from_names(parts: list[str]) -> Spelling | None:
    named = [MONTHS[part] for part in parts if part in MONTHS]
    digits = [part for part in parts if part.isascii() and part.isdigit()]
    if len(named) != 1 or len(digits) != len(parts) - 1:
        return None
    match digits:
        # 15-Jan is a day with no year.
        case [year] if len(year) == 4 or parts[-1] == year:
            return Spelling(year, named[0])
        case [year, day] if len(year) == 4:
            return Spelling(year, named[0], int(day))
        case [day, year]:
            return Spelling(year, named[0], int(day))
    return None
