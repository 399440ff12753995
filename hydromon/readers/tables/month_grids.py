"""What tables with months or days across share: a row gives several values of one series."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.alignment import slipped
from hydromon.readers.cells.dates import Moment
from hydromon.readers.cells.grid import Grid
from hydromon.readers.cells.measures import Measure
from hydromon.readers.cells.numbers import Numbers, converted, is_number
from hydromon.readers.cells.rows import Cell, Row, Rows
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.blocks import Block
from hydromon.readers.tables.columns import ValueColumn
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values
from hydromon.readers.tables.mixing import refuse_mixing
from hydromon.readers.tables.rain_marks import WrittenMonth, amount_in, with_dry_days
from hydromon.readers.tables.series_keys import SeriesKeys
from hydromon.readers.tables.stamped import stamped

Found = dict[SeriesKey, list[DatedValue]]


class MonthGrid:
    """Gathers one block's values."""

    def __init__(
        self,
        file: InputFile,
        grid: Grid,
        block: Block,
        roles: dict[str, int],
        columns: Sequence[int],
        measure: Measure,
        rows: Rows,
    ) -> None:
        """`rows` are those that are meant to hold values, in these `columns`."""
        self._file, self._header, self._columns, self._rows = file, block.header, columns, rows
        self._keys = SeriesKeys(file, block, roles, [ValueColumn(columns[0], "", measure)], rows)
        self._rows = rows.only(self._keys.wanted())
        self._slipped = dict(reversed(list(slipped(grid, block.header, self._rows, columns, ()))))
        self._cells: dict[SeriesKey, list[tuple[DatedValue, Cell]]] = defaultdict(list)
        self._totals: dict[tuple[SeriesKey, date], float | None] = {}

    def rows(self) -> Iterator[Row]:
        for at, row in enumerate(self._rows):
            if at in self._slipped:
                self._file.problem(row.line, self._slipped[at])
            else:
                yield row

    def add(self, row: Row, moments: Sequence[Moment], numbers: Numbers) -> None:
        """A moment for each column. Raises BadCellError, having added nothing."""
        label = self._keys.label(row)
        [target] = self._keys.of(label, row.line)
        if target is None:
            self._keys.leave_out(label, np.array([row.line]))
            return
        series, factor = target
        cells = row.pick(self._columns)
        values = [
            amount_in(self._file, numbers, c, row.line, series.variable, factor) for c in cells
        ]
        entries = (DatedValue(m, value, row.line) for m, value in zip(moments, values, strict=True))
        self._cells[series] += zip(entries, cells, strict=True)

    def add_total(self, beside: Row, month: date, cell: Cell, numbers: Numbers) -> None:
        """The table's own total for a month of the series that row `beside` is of."""
        try:
            [target] = self._keys.of(self._keys.label(beside), beside.line)
            if target and is_number(cell):
                self._totals[target[0], month] = converted(numbers[cell], target[1])
        except BadCellError:
            return

    def finish(self, found: Found, dating: Collection[int]) -> None:
        for series, cells in self._cells.items():
            entries = [entry for entry, _ in cells]
            if series.variable == "rain" and entries[0].moment.day:
                months: dict[date, list[tuple[DatedValue, Cell]]] = defaultdict(list)
                for entry, cell in cells:
                    months[entry.moment.month].append((entry, cell))
                totals = (self._totals.get((series, month)) for month in months)
                entries = with_dry_days(
                    self._file, list(map(WrittenMonth, months.values(), totals))
                )
            read = [*self._columns, *dating]
            refuse_mixing(
                self._file, self._header, self._rows, read, series.variable, stamped(entries)
            )
            found.setdefault(series, []).extend(entries)
        self._keys.refuse_if_all_left_out(bool(found))


def add_found(file: InputFile, found: Found) -> None:
    file.parsed.problems.sort(key=lambda problem: problem.line or 0)
    for series, entries in found.items():
        add_values(file, series, entries)


def no_year(file: InputFile, line: int) -> Exception:
    cause = Message(
        "a table of days by months needs a column of years, or one year in its title or the "
        "sheet's name"
    )
    return file.refusal(cause, line)
