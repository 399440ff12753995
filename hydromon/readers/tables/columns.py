"""Which columns of a long or wide table hold values, and of what."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hydromon.messages import Message
from hydromon.readers.cells.codes import code_in
from hydromon.readers.cells.grid import Row, as_text
from hydromon.readers.cells.measures import Measure, measure_in, without_measure
from hydromon.readers.cells.numbers import is_blank, is_number
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.headings import is_aside, is_summary
from hydromon.readers.tables.titles import Title, station_in

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_HOUR = re.compile(
    r"(?:\b(?:das|[àa]s|at) )?(?<![0-9])([01]?[0-9]|2[0-4])"
    r"(?:[:h]([0-5][0-9])(?:h|:00)?| ?h(?:s|oras)?)\b",
    re.IGNORECASE,
)
_DAY_HEADINGS = [{f"{prefix}{day}" for day in range(10, 29)} for prefix in ("", "d", "dia", "day")]


@dataclass(frozen=True)
class ValueColumn:
    index: int
    heading: str
    measure: Measure
    title: Title | None = None
    """The station that the heading names, in a wide table."""
    time: str = ""
    """The hour that the heading names, as in `Cota 7h`."""


def value_columns(
    file: InputFile, header: Row, rows: Sequence[Row], taken: set[int], *, long: bool
) -> list[ValueColumn]:
    """Choose among the columns that are not `taken`. A long table has a station column."""
    headings = {i: as_text(cell) for i, cell in enumerate(header.cells) if i not in taken}
    if any(days <= set(map(key, headings.values())) for days in _DAY_HEADINGS):
        cause = Message(
            "a column for each day is read only from HidroWeb; give a row for each date"
        )
        raise file.refusal(cause, header.line)
    named = [_column(i, text) for i, text in headings.items() if key(text)]
    candidates = [column for column in named if not is_aside(column.heading)]
    numeric = {i for i in headings if _holds_numbers(rows, i)}
    chosen = _plainly_values(candidates) or [column for column in candidates if column.time]
    if not chosen and long:
        chosen = _only_candidate(file, header.line, candidates, numeric)
    elif not chosen:
        chosen = _stations(file, header.line, candidates, numeric)
    chosen = chosen or [column for column in candidates if not column.measure.rest]
    _refuse_rivals(file, header.line, chosen)
    for index in sorted(numeric - {column.index for column in chosen}):
        nameless = Message("%(number)s, with no heading,", number=index + 1)
        label = quoted(headings[index]) if headings[index] else nameless
        file.note(Message("column %(label)s was not read", label=label))
    return chosen


def _column(index: int, heading: str) -> ValueColumn:
    hour = _HOUR.search(heading)
    bare = measure_in(_HOUR.sub("", heading))
    # Beside rain, `24h` is a duration.
    if hour and bare.variable != "rain" and not bare.rest:
        return ValueColumn(index, heading, bare, time=f"{int(hour[1]):02}:{hour[2] or '00'}:00")
    return ValueColumn(index, heading, measure_in(heading))


def _holds_numbers(rows: Sequence[Row], column: int) -> bool:
    return any(is_number(cell) for row in rows if not is_blank(cell := row.at(column)))


def _plainly_values(columns: list[ValueColumn]) -> list[ValueColumn]:
    """Columns headed by a variable or by `value`, and by nothing that might be a station."""
    plain = [column for column in columns if not column.measure.rest]
    named = {column.measure.variable for column in plain} - {None}
    if not named:
        return [column for column in plain if key(column.heading).startswith("val")]
    return [
        column
        for column in columns
        if column.measure.variable
        and (not column.measure.rest or column.measure.variable not in named)
    ]


def _only_candidate(
    file: InputFile, line: int, columns: list[ValueColumn], numeric: set[int]
) -> list[ValueColumn]:
    measured = [column for column in columns if column.measure.variable or column.measure.unit]
    if measured:
        return [_with_odd_unit(file, column) for column in measured]
    unknown = [column for column in columns if column.index in numeric and column.measure.rest]
    if any(not column.measure.rest for column in columns) or not unknown:
        return []
    if len(unknown) == 1 and file.options.variable:
        return unknown
    remedy = Message("give --variable") if len(unknown) == 1 else Message("keep only that one")
    cause = Message(
        "no heading says which column holds the values; head it 'value', or %(remedy)s",
        remedy=remedy,
    )
    raise file.refusal(cause, line)


def _with_odd_unit(file: InputFile, column: ValueColumn) -> ValueColumn:
    """Take whatever is in brackets as the unit, so that an unknown one is refused."""
    bracketed = _BRACKETED.search(column.heading)
    if column.measure.unit or file.options.unit or not bracketed:
        return column
    odd = bracketed[1] if measure_in(bracketed[1]).rest else None
    return replace(column, measure=column.measure._replace(unit=odd))


def _stations(
    file: InputFile, line: int, columns: list[ValueColumn], numeric: set[int]
) -> list[ValueColumn]:
    """The columns of a wide table, each with the station that its heading names."""
    found = [
        column
        for column in columns
        if (column.index in numeric or any(map(str.isdigit, column.heading)))
        and not is_summary(column.heading)
    ]
    if len(found) == 1 and not station_in(without_measure(found[0].heading))[0]:
        only = found[0]
        coded = only.measure.rest.isdigit()
        if not coded and (file.options.station or only.measure.variable):
            return [_with_odd_unit(file, only)]
    try:
        return [replace(column, title=_station_of(column)) for column in found]
    except BadCellError as error:
        raise file.refusal(error, line) from None


def _station_of(column: ValueColumn) -> Title:
    bare = without_measure(column.heading)
    code, name = station_in(bare)
    return Title(code or code_in(bare), name)


def _refuse_rivals(file: InputFile, line: int, columns: list[ValueColumn]) -> None:
    # A day's own value beside those of its hours would be counted twice.
    hourly = {c.measure.variable for c in columns} - {
        c.measure.variable for c in columns if not c.time
    }
    series = [
        (c.title and c.title.code, c.measure.variable, c.measure.variable in hourly and c.time)
        for c in columns
    ]
    for rival, count in Counter(series).items():
        if count > 1:
            both = [quoted(c.heading) for c, s in zip(columns, series, strict=True) if s == rival]
            cause = Message(
                "columns %(one)s and %(other)s are of the same series; keep one of them",
                one=both[0],
                other=both[1],
            )
            raise file.refusal(cause, line)
