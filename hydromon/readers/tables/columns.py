"""Which columns of a long or wide table hold values, and of what."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from hydromon.messages import Message, joined
from hydromon.readers.cells.codes import code_in
from hydromon.readers.cells.measures import Measure, measure_in, without_measure
from hydromon.readers.cells.numbers import is_number
from hydromon.readers.cells.rows import Row, Rows, as_text
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.asides import is_aside, is_no_measurement
from hydromon.readers.tables.choice import chosen_column, listed
from hydromon.readers.tables.headings import is_for_values, is_summary, suggests_a_counter
from hydromon.readers.tables.titles import Title, station_in

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_HOUR = re.compile(
    r"(?:\b(?:das|[àa]s|at) )?(?<![0-9])([01]?[0-9]|2[0-4])"
    r"(?:[:h]([0-5][0-9])(?:h|:00)?| ?h(?:s|oras)?)\b",
    re.IGNORECASE,
)
_DURATION = re.compile(r"(?<![0-9])([0-9]{1,3}) ?h(?:s|rs?|oras?|ours?)?(?![^\W_])", re.IGNORECASE)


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
    file: InputFile,
    header: Row,
    rows: Rows,
    taken: set[int],
    date: int,
    *,
    long: bool,
    titled: bool,
    logged: bool,
) -> list[ValueColumn]:
    """Choose among the columns that are not `taken`.

    A `long` table has a station column; a `titled` one has a station from elsewhere. A `logged`
    one has many rows a day.
    """
    headings = {i: as_text(cell) for i, cell in enumerate(header.cells) if i not in taken}
    numeric = {i for i in headings if any(map(is_number, rows.shapes(i).values))}
    if (index := chosen_column(file, header, taken)) is not None:
        chosen = [_column(index, headings[index])]
        plain = long or not chosen[0].measure.rest
        chosen = (
            [_with_odd_unit(file, *chosen)]
            if plain
            else _stations(file, header.line, chosen, {index}, titled)
        )
    else:
        named = [_column(i, text) for i, text in headings.items() if key(text)]
        candidates = _measurements([c for c in named if not is_aside(c.heading)], rows, date)
        candidates = _without_moving_totals(candidates) if logged else candidates
        chosen = _plainly_values(candidates, numeric) or [c for c in candidates if c.time]
        if not chosen and long:
            chosen = _only_candidate(file, header.line, candidates, numeric)
        elif not chosen:
            chosen = _stations(file, header.line, candidates, numeric, titled)
        chosen = chosen or [column for column in candidates if not column.measure.rest]
    if rows and not chosen:
        cause = Message("this table has dates, but no column of values")
        remedy = Message(
            "if one of %(headings)s holds them, give --variable and --column",
            headings=listed(header),
        )
        raise file.nothing(joined("; ", [cause, remedy]), header.line)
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


def _measurements(columns: list[ValueColumn], rows: Rows, date: int) -> list[ValueColumn]:
    """Leave out what its content gives away, unless it is headed by a variable or a code."""

    def is_doubted(column: ValueColumn) -> bool:
        said = column.measure
        trusted = said.variable or said.unit or not said.rest or any(map(str.isdigit, said.rest))
        return not trusted and is_no_measurement(rows, column.index, date)

    return [column for column in columns if not is_doubted(column)] or [
        column for column in columns if column.index > date
    ]


def _without_moving_totals(columns: list[ValueColumn]) -> list[ValueColumn]:
    """`Chuva 24h` beside `Chuva 1h` counts the same rain again at each row."""
    hours = {
        column: int(found[1]) if (found := _DURATION.search(column.heading)) else 0
        for column in columns
        if column.measure.variable == "rain" and not suggests_a_counter(column.heading)
    }
    shortest = min(hours.values(), default=0)
    return [column for column in columns if hours.get(column, 0) <= shortest]


def _plainly_values(columns: list[ValueColumn], numeric: set[int]) -> list[ValueColumn]:
    """Columns headed by a variable or by `value`, and by nothing that might be a station."""
    flows = [c for c in columns if c.measure.variable == "flow" and not c.measure.rest]
    depths = [c for c in flows if c.measure.unit in ("mm", "mm/day")]
    columns = [c for c in columns if c not in depths or depths == flows]
    rain = [c for c in columns if c.measure.variable == "rain" and c.index in numeric]
    # A counter of the same rain adds nothing, unless it alone was filled in.
    if any(not suggests_a_counter(c.heading) and not c.measure.rest for c in rain):
        columns = [c for c in columns if c not in rain or not suggests_a_counter(c.heading)]
    elif any(suggests_a_counter(c.heading) for c in rain):
        columns = [c for c in columns if c.measure.variable != "rain" or c in rain]
    plain = [column for column in columns if not column.measure.rest]
    named = {column.measure.variable for column in plain} - {None}
    if not named:
        return [column for column in plain if is_for_values(column.heading)]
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
    remedy = Message("give --variable") if len(unknown) == 1 else Message("give --column")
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
    file: InputFile, line: int, columns: list[ValueColumn], numeric: set[int], titled: bool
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
    uncoded = not any(
        station_in(without_measure(c.heading))[0] or c.measure.rest.isdigit() for c in found
    )
    variables = [column.measure.variable for column in found if column.measure.variable]
    if titled and uncoded and variables and len(set(variables)) == len(variables):
        return [_with_odd_unit(file, column) for column in found if column.measure.variable]
    if file.options.station and uncoded and len(found) > 1:
        cause = Message(
            "columns %(one)s and %(other)s may each be station %(station)s; give --column, or "
            "leave --station out if they are stations",
            one=quoted(found[0].heading),
            other=quoted(found[1].heading),
            station=file.options.station,
        )
        raise file.refusal(cause, line)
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
                "columns %(one)s and %(other)s are of the same series; choose one with --column",
                one=both[0],
                other=both[1],
            )
            raise file.refusal(cause, line)
