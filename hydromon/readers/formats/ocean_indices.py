"""NOAA's monthly ocean indices: PSL's layout of a row a year, and CPC's table of the ONI."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import islice, pairwise
from statistics import median

from hydromon.messages import Message
from hydromon.months import add_months
from hydromon.readers.cells.grid import Grid, as_text
from hydromon.readers.cells.text import words
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readings import IndexReading

# By the notes under the table. The first that fits gives the name.
_NAMES = {
    "oni": r"\boni\b|oceanic nino",
    "nino34": r"nin[oa] ?(anom )?3 ?4\b",
    "nino12": r"nin[oa] ?(anom )?1 ?2\b",
    "nino3": r"nin[oa] ?(anom )?3\b",
    "nino4": r"nin[oa] ?(anom )?4\b",
    "tna": r"\btnaa?\b|tropical north(ern)? atlantic",
    "tsa": r"\btsaa?\b|tropical south(ern)? atlantic",
}
_SEASONS = ("djf", "jfm", "fma", "mam", "amj", "mjj", "jja", "jas", "aso", "son", "ond", "ndj")
_ONI_HEADER = ["seas", "yr", "total", "anom"]
_YEAR = re.compile("(18|19|20|21)[0-9][0-9]")
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)")
_MISSING = re.compile(r"-99+([.,](9*|9+0+|0+))?|nan?", re.IGNORECASE)
_TOP, _TITLES_WITHIN = 2000, 8
_LARGEST_ANOMALY = 15

_Line = tuple[int, list[str]]
_Values = dict[date, float]


def read_index_text(text: str, file: InputFile) -> Message | None:
    if (start := _opening(text[:_TOP])) is None:
        return None
    (_, first), *rest = list(_lines(text))[start:]
    name, values = _psl(file, first, rest) if len(first) == 2 else ("oni", _seasons(file, rest))
    if not (name := file.options.station or name):
        cause = Message("the file does not say which index it is; name it with --station")
        raise file.refusal(cause)
    if file.options.variable or file.options.unit:
        raise file.refusal(Message("this is an ocean index; leave --variable and --unit out"))
    name = name.lower()
    if name == "oni":
        # Three months' mean is given under the middle one, but is only known after the last.
        values = {add_months(month, 1): value for month, value in values.items()}
    if values and name in _NAMES and median(values.values()) > _LARGEST_ANOMALY:
        name += "-sst"
    if values:
        file.parsed.indices.append(IndexReading(name, values))
    return Message("ocean index file")


def read_index_sheet(grid: Grid, file: InputFile) -> Message | None:
    """The text as a spreadsheet has opened it."""
    top = "\n".join(" ".join(map(as_text, row.cells)) for row in grid.rows[:_TITLES_WITHIN])
    if _opening(top[:_TOP]) is None:
        return None
    lines = {row.line: " ".join(map(as_text, row.cells)) for row in grid.rows}
    return read_index_text("\n".join(lines.get(at, "") for at in range(1, max(lines) + 1)), file)


def _lines(text: str) -> Iterator[_Line]:
    for number, line in enumerate(text.replace('"', " ").replace("−", "-").split("\n"), 1):
        marks = r"[\s;]+" if re.search(r"[0-9][\s;]+[-0-9]", line) else r"[\s;,]+"
        if cells := [cell for each in re.split(marks, line) if (cell := each.strip(","))]:
            yield number, cells


def _opening(top: str) -> int | None:
    """How many lines of titles come before the table, if there is one."""
    lines = [cells for _, cells in islice(_lines(top), _TITLES_WITHIN)]
    for at, (first, second) in enumerate(pairwise(lines)):
        spans_years = len(first) == 2 and all(map(_YEAR.fullmatch, first))
        is_psl = spans_years and second[0] == first[0] and _count_numbers(second) > 6
        if is_psl or [cell.lower() for cell in first] == _ONI_HEADER:
            return at
    return None


def _psl(file: InputFile, span: list[str], lines: list[_Line]) -> tuple[str | None, _Values]:
    """After the years comes the code for a missing month, alone on its line, and then notes."""
    after = [cells for _, cells in lines if not _is_year(cells)]
    missing = next((_number(e[0]) for e in after if len(e) == _count_numbers(e) == 1), None)
    values: _Values = {}
    for line, (year, *cells) in (each for each in lines if _is_year(each[1])):
        try:
            if not (_YEAR.fullmatch(year) and span[0] <= year <= span[1] and len(cells) == 12):
                said = Message("a row needs a year from %(first)s to %(last)s, and twelve values")
                raise BadCellError(said.filled(first=span[0], last=span[1]))
            given = {
                date(int(year), month, 1): value
                for month, cell in enumerate(cells, 1)
                if not _MISSING.fullmatch(cell) and (value := _number(cell)) != missing
            }
            _add(values, given)
        except BadCellError as error:
            file.problem(line, error)
    notes = " ".join(word for cells in after for word in words(" ".join(cells)))
    return next((name for name, sign in _NAMES.items() if re.search(sign, notes)), None), values


def _is_year(cells: list[str]) -> bool:
    numbers = _count_numbers(cells)
    return numbers > 6 or (numbers == len(cells) and bool(_YEAR.fullmatch(cells[0])))


def _count_numbers(cells: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)


def _seasons(file: InputFile, lines: list[_Line]) -> _Values:
    values: _Values = {}
    for line, cells in lines:
        season = cells[0].lower()
        if season not in _SEASONS and _count_numbers(cells) < 3:
            continue
        try:
            if len(cells) != 4 or season not in _SEASONS or not _YEAR.fullmatch(cells[1]):
                raise BadCellError(Message("a row needs a season, a year and two values"))
            if not _MISSING.fullmatch(cells[3]):
                _add(
                    values, {date(int(cells[1]), _SEASONS.index(season) + 1, 1): _number(cells[3])}
                )
        except BadCellError as error:
            file.problem(line, error)
    return values


def _add(values: _Values, given: _Values) -> None:
    if clash := next((m for m, value in given.items() if values.get(m, value) != value), None):
        raise BadCellError(Message("%(month)s is given twice, differently", month=f"{clash:%Y-%m}"))
    values |= given


def _number(cell: str) -> float:
    if not _NUMBER.fullmatch(cell):
        raise BadCellError(Message("%(cell)s is not a number", cell=quoted(cell)))
    return float(cell.replace(",", "."))
