"""HidroWeb's flow, stage and rain: a row a month, with a column for each day."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from functools import lru_cache
from statistics import fmean

from hydromon.messages import Message
from hydromon.months import days_in
from hydromon.readers.cells.grid import Cell, Grid, Row, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure, unit_named
from hydromon.readers.cells.numbers import Numbers
from hydromon.readers.formats.hidroweb_rows import (
    DatedRow,
    columns_of,
    data_rows,
    dated_rows,
    is_header,
)
from hydromon.readers.formats.hidroweb_samples import add_samples
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.dated_values import day_value
from hydromon.readings import SUSPECT, Completeness, Reading, is_empty, value_of
from hydromon.variables import VARIABLES

# The prefix of the days' headings: the variable, and the heading of the month's own figure
_KINDS = {"vazao": ("flow", "media"), "cota": ("stage", "media"), "chuva": ("rain", "total")}
_DOUBTFUL = "3"
_OTHER_KINDS = {
    "concentracaomatsuspensao": Message("sediment samples"),
    "areamolhada": Message("field gaugings"),
    "numverticais": Message("cross-sections"),
    "parametroclima": Message("climate records"),
}


def read_hidroweb(grid: Grid, file: InputFile) -> Message | None:
    if not grid.opens_with(is_header):
        return None
    kinds = []
    for header, rows in grid.sections(is_header):
        columns = columns_of(header)
        prefix = next((prefix for prefix in _KINDS if f"{prefix}01" in columns), None)
        if prefix and "data" in columns:
            _add_months(file, grid, header, data_rows(header, rows), prefix)
            kinds.append(_KINDS[prefix][0])
        elif columns.keys() >= {"data", "turbidez", "nummedicao"}:
            add_samples(file, grid, header, data_rows(header, rows))
            kinds.append("turbidity")
        elif other := next((name for mark, name in _OTHER_KINDS.items() if mark in columns), None):
            raise file.nothing(
                Message(
                    "this HidroWeb file holds %(other)s, not a series of days or months",
                    other=other,
                )
            )
    # Without a column for each day it is someone's own table, with ANA's headings.
    return Message("HidroWeb %(variable)s file", variable=kinds[0]) if kinds else None


def _add_months(file: InputFile, grid: Grid, header: Row, rows: list[Row], prefix: str) -> None:
    variable, figure_heading = _KINDS[prefix]
    agreed_measure(file, Measure(variable, unit_named(VARIABLES[variable].unit)), header.line)
    columns = columns_of(header)
    names = [f"{prefix}{day:02}" for day in range(1, 32)]
    if lacking := [name for name in names if name not in columns]:
        cause = Message(
            "the header has no %(heading)s; download the file again",
            heading=lacking[0].capitalize(),
        )
        raise file.refusal(cause, header.line)
    days = [columns[name] for name in names]
    statuses = [columns.get(f"{name}status") for name in names]
    figure, figure_status = columns.get(figure_heading), columns.get(f"{figure_heading}status")
    usable = list(dated_rows(file, grid, header, rows, max(days)))
    _refuse_swapped_dates(file, usable)
    numbers = Numbers.of(file, grid, (each.row for each in usable), [figure, *days], ",.")
    months: dict[tuple[str, int, date], dict[bool, list[Reading]]] = defaultdict(dict)
    for row, station, level, (month, _, _) in usable:
        length = days_in(month)
        try:
            values = tuple(map(numbers.__getitem__, row.pick(days[:length])))
            stated = numbers[row.at(figure)]
        except BadCellError as error:
            file.problem(row.line, error)
            continue
        codes = tuple(map(_status, row.pick(statuses[:length])))
        has_days = values.count(None) < length
        if not has_days and stated is not None and _status(row.at(figure_status)) == _DOUBTFUL:
            codes = (SUSPECT,)
        reading = Reading(
            station,
            variable,
            month,
            stated,
            values if has_days else None,
            codes if any(codes) else None,
            level,
            row.line,
        )
        daily_mean = as_text(row.at(columns.get("mediadiaria")))[:1] != "0"
        months[station, level, month].setdefault(daily_mean, []).append(reading)
    for found in months.values():
        file.parsed.readings += _chosen(file, found.get(True, []), found.get(False, []))


@lru_cache(maxsize=64)
def _status(cell: Cell) -> str:
    """ANA's digit, which some programs save as a decimal number."""
    return as_text(cell).removesuffix(".0").removesuffix(",0")


def _refuse_swapped_dates(file: InputFile, usable: list[DatedRow]) -> None:
    """Rows are dated the first of their month, so many in early January were swapped."""
    odd = [each for each in usable if 1 < each.moment.day <= 12 and each.moment.month.month == 1]
    if len(odd) > len(usable) / 3 and file.options.date_order is None:
        raise file.refusal(
            Message(
                "the day and month seem swapped, as a spreadsheet may do; download the file again, "
                "or give --date-order"
            ),
            odd[0].row.line,
        )


def _chosen(file: InputFile, means: list[Reading], by_hour: list[Reading]) -> list[Reading]:
    """A month's daily means; without them, the average of its 07:00 and 17:00 readings."""
    if any(each.days for each in by_hour) and not any(each.days for each in means):
        timed = [each for each in by_hour if each.days]
        days = zip(*(each.days or () for each in timed), strict=True)
        averaged = tuple(day_value(values, "mean") for values in days)
        return [replace(timed[0], days=averaged, statuses=_day_statuses([*means, *by_hour]))]
    if all(map(is_empty, means)) and by_hour:
        figures = [each.figure for each in by_hour if each.figure is not None]
        doubted = any(each.statuses == (SUSPECT,) for each in by_hour)
        statuses = (SUSPECT,) if doubted else _day_statuses([*means, *by_hour])
        return [replace(by_hour[0], figure=fmean(figures) if figures else None, statuses=statuses)]
    if len(means) > 1 and len({each.days or each.figure for each in means}) > 1:
        file.note(
            Message("a month comes twice at one level, differing, and is suspect"), means[-1].line
        )
    for reading in means:
        if _contradicts_itself(reading):
            file.note(
                Message("the month's own figure contradicts its days, which win"), reading.line
            )
    return means


def _day_statuses(readings: list[Reading]) -> tuple[str, ...] | None:
    """A doubt on any of a day's rows, or else the higher code: it has something to say."""
    rows = (each.statuses for each in readings if each.statuses and len(each.statuses) > 1)
    days = zip(*rows, strict=True)
    return tuple(_DOUBTFUL if _DOUBTFUL in codes else max(codes) for codes in days) or None


def _contradicts_itself(reading: Reading) -> bool:
    """Whether figure and days differ by more than rounding; stages are rounded to whole cm."""
    value = value_of(reading, Completeness())
    if value is None or reading.figure is None:
        return False
    rounding = 1 if reading.figure.is_integer() else 0.1
    return abs(value - reading.figure) > max(rounding, 0.01 * abs(value))
