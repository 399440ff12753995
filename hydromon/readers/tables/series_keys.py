"""Which series a table's cell belongs to: what its row, column and title say, in that order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hydromon.messages import NOTHING, Message
from hydromon.readers.cells.coded import Coded, Indices, Mask, together
from hydromon.readers.cells.codes import agreed_station, code_in, name_in
from hydromon.readers.cells.measures import Measure, agreed_measure, unit_named
from hydromon.readers.cells.rows import Cell, Row, Rows, as_text
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.results import Assumption
from hydromon.readers.tables.asides import is_other_quantity
from hydromon.readers.tables.blocks import Block
from hydromon.readers.tables.columns import ValueColumn
from hydromon.readers.tables.dated_values import SeriesKey
from hydromon.readers.tables.labels import parameter_in, statistic_in
from hydromon.readings import RAW, REVIEWED, UNSTATED
from hydromon.station import Station
from hydromon.variables import VARIABLES

_LEFT_OUT = Message("rows of %(cell)s were left out")
_LEVELS = {"": UNSTATED, "1": RAW, "bruto": RAW, "2": REVIEWED, "consistido": REVIEWED}


def level_in(cell: Cell) -> int:
    level = _LEVELS.get(key(as_text(cell).removesuffix(".0").removesuffix(",0")))
    if level is None:
        raise BadCellError(
            Message("%(cell)s is not a consistency level, 1 or 2", cell=quoted(cell))
        )
    return level


def station_column(roles: dict[str, int]) -> int | None:
    return roles.get("code", roles.get("station"))


def is_export(roles: dict[str, int]) -> bool:
    """Whether a table is hydromon's own, and so in each variable's own unit."""
    return {"station", "variable", "quality", "test"} <= roles.keys()


class RowLabel(NamedTuple):
    """What a row says of itself, besides its date and values."""

    station: Cell
    name: Cell
    variable: Cell
    unit: Cell
    level: Cell
    statistic: Cell


class SeriesKeys:
    def __init__(
        self,
        file: InputFile,
        block: Block,
        roles: dict[str, int],
        columns: Sequence[ValueColumn],
        rows: Rows,
    ) -> None:
        self._file, self._block, self._roles = file, block, roles
        self._columns, self._rows = columns, rows
        name = roles.get("name", roles.get("station") if "code" in roles else None)
        self._telling = [station_column(roles), name, *map(roles.get, RowLabel._fields[2:])]
        self._known: dict[RowLabel, list[tuple[SeriesKey, float] | None]] = {}
        self._left_out: tuple[Message, int] = NOTHING, 0

    def label(self, row: Row) -> RowLabel:
        return RowLabel(*row.pick(self._telling))

    def labels(self, rows: Rows) -> Coded[RowLabel]:
        blank: Coded[Cell] = Coded([""], np.zeros(len(rows), np.int8))
        columns = {at: rows.column(at) for at in self._telling if at is not None}
        found = together(list(columns.values()) or [blank], len(rows))
        rows_said = (dict(zip(columns, cells, strict=False)) for cells in found.values)
        labels = [
            RowLabel(*("" if at is None else said[at] for at in self._telling))
            for said in rows_said
        ]
        return Coded(labels, found.codes)

    def wanted(self) -> Mask:
        """Which rows are observations of a known variable. Notes tell of the others."""
        rows, roles = self._rows, self._roles
        unobserved = np.zeros(len(rows), bool)
        unwanted = {"origin": "filled", "source": "derived", "quality": "bad"}
        for role, word in unwanted.items():
            if role in roles and (role != "quality" or is_export(roles)):
                cells = rows.shapes(roles[role])
                found = Coded(list(map(key, cells.values)), cells.codes).where(word.__eq__)
                unobserved |= found
                cause = (
                    Message("a derived value was left out")
                    if role == "source"
                    else Message("a filled or bad value was left out")
                )
                self._file.note_lines(cause, rows.lines[found].tolist())
        for role in filter(roles.__contains__, ("variable", "unit")):
            labels = rows.column(roles[role])
            others = (
                self._other_parameters(labels)
                if role == "variable"
                else {label for label in labels.values if is_other_quantity(f"({as_text(label)})")}
            )
            for label, places in labels.groups():
                if label in others and not unobserved[places].all():
                    self._leave_out(label, rows.lines[places])
                    unobserved[places] = True
        return ~unobserved

    def _other_parameters(self, labels: Coded[Cell]) -> set[Cell]:
        """An unknown parameter is read only if it is the only one, and something else names it."""
        said = {
            label: parameter_in(as_text(label), self._block.header)
            for label in labels.values
            if label != ""
        }
        measures = [self._block.title.measure, *(column.measure for column in self._columns)]
        named = self._file.options.variable or any(measure.variable for measure in measures)
        trusted = named and not any(each and each.variable for each in said.values())
        return {label for label, each in said.items() if not each or not (each.variable or trusted)}

    def leave_out(self, label: RowLabel, lines: Indices) -> None:
        """Tell of rows for which `of` has no series."""
        self._leave_out(label.statistic, lines)

    def _leave_out(self, cell: Cell, lines: Indices) -> None:
        self._file.note_lines(_LEFT_OUT.filled(cell=quoted(cell)), lines.tolist())
        if not self._left_out[0]:
            cause = Message(
                "no row holds means or totals of a known variable: %(cell)s is none; write one of "
                "%(choices)s, or give --variable for a table of one unknown code",
                cell=quoted(cell),
                choices=", ".join(VARIABLES),
            )
            self._left_out = cause, int(lines[0])

    def refuse_if_all_left_out(self, any_read: bool) -> None:
        cause, line = self._left_out
        if cause and not any_read and not self._file.parsed.has_values:
            raise self._file.nothing(cause, line)

    def of(self, label: RowLabel, line: int) -> list[tuple[SeriesKey, float] | None]:
        """For each value column, the series and the factor to its unit; None for a maximum."""
        if label not in self._known:
            self._known[label] = [self._series(label, line, column) for column in self._columns]
        return self._known[label]

    def _series(
        self, label: RowLabel, line: int, column: ValueColumn
    ) -> tuple[SeriesKey, float] | None:
        file, title = self._file, self._block.title
        statistic = statistic_in(as_text(label.statistic))
        if statistic == "other":
            return None
        code = self._code(label, line, column)
        said = parameter_in(as_text(label.variable), self._block.header) or Measure()
        stated = Measure(said.variable, unit_named(as_text(label.unit)) or said.unit)
        measure = stated.over(column.measure).over(title.measure)
        line = line if any(stated) else self._block.header.line
        if not (measure.variable or file.options.variable):
            self._refuse_a_guess(line)
        variable, factor = agreed_measure(file, measure, line, code)
        if statistic not in (None, "total" if VARIABLES[variable].aggregation == "sum" else "mean"):
            return None
        if not (measure.unit or file.options.unit or is_export(self._roles)):
            file.parsed.assumptions.add(Assumption(code, variable, "unit"))
        return SeriesKey(code, variable, level_in(label.level)), factor

    def _refuse_a_guess(self, line: int) -> None:
        title = self._block.title
        if title.several_variables:
            cause = Message(
                "the title names several variables; name one in each heading, or give --variable"
            )
            raise self._file.refusal(cause, line)
        if title.other:
            cause = Message(
                "the table is titled %(cell)s, and names no known variable; if it holds one, give "
                "--variable",
                cell=quoted(title.other),
            )
            raise self._file.nothing(cause, line)

    def _code(self, label: RowLabel, line: int, column: ValueColumn) -> str:
        file = self._file
        if self._telling[0] is None:
            return (column.title or self._block.title).station(file, self._block.header.line)
        if label.station == "" and file.options.station:
            return file.options.station
        code = agreed_station(file, code_in(label.station), line)
        if name := name_in(label.name):
            file.parsed.stations.setdefault(code, Station(code, name=name))
        return code
