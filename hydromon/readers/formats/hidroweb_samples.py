"""HidroWeb's water quality: a row a sample, of which turbidity is read."""

from collections import defaultdict

from hydromon.messages import Message
from hydromon.readers.cells.grid import Grid, Row, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure
from hydromon.readers.cells.numbers import Numbers
from hydromon.readers.formats.hidroweb_rows import columns_of, dated_rows
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values

# Turbidity is the fifth parameter, and the parameters' statuses follow them in order.
_STATUS_OFFSET = 4
_BELOW_DETECTION = ("2", "4")


def add_samples(file: InputFile, grid: Grid, header: Row, rows: list[Row]) -> None:
    variable, _ = agreed_measure(file, Measure("turbidity", "ntu"), header.line)
    columns = columns_of(header)
    turbidity, statuses = columns["turbidez"], _first_status(columns)
    usable = list(dated_rows(file, grid, header, rows, turbidity))
    numbers = Numbers.of(file, grid, (each.row for each in usable), [turbidity], ",.")
    samples: dict[SeriesKey, list[DatedValue]] = defaultdict(list)
    for row, station, level, moment in usable:
        try:
            value = numbers[row.at(turbidity)]
        except BadCellError as error:
            file.problem(row.line, error)
            continue
        if value is not None:
            status = "" if statuses is None else _status(row, statuses)
            if status in _BELOW_DETECTION:
                file.note(
                    Message("a sample below the limit of detection counts as written"), row.line
                )
            samples[SeriesKey(station, variable, level)].append(
                DatedValue(moment, value, row.line, status)
            )
    for series, entries in samples.items():
        add_values(file, series, entries)


def _first_status(columns: dict[str, int]) -> int | None:
    for name, column in columns.items():
        if name.endswith("qualagua001status") or name.startswith("qualaguastatus"):
            # Where the heading has run into the one before, the column is one further on.
            return column + (not name.startswith("qualagua"))
    return None


def _status(row: Row, first: int) -> str:
    packed = as_text(row.at(first)).lstrip("'").split(";")
    if len(packed) > _STATUS_OFFSET:
        return packed[_STATUS_OFFSET]
    return as_text(row.at(first + _STATUS_OFFSET))
