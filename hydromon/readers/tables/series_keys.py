"""Which series a table's cell belongs to: what its row, column and title say, in that order."""

from collections.abc import Sequence

from hydromon.messages import Message
from hydromon.readers.cells.codes import agreed_station, code_in, name_in
from hydromon.readers.cells.grid import Cell, Row, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure, measure_in, unit_named
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.blocks import Block
from hydromon.readers.tables.columns import ValueColumn
from hydromon.readers.tables.dated_values import SeriesKey
from hydromon.readings import RAW, REVIEWED, UNSTATED
from hydromon.station import Station
from hydromon.variables import VARIABLES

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


class SeriesKeys:
    def __init__(
        self, file: InputFile, block: Block, roles: dict[str, int], columns: Sequence[ValueColumn]
    ) -> None:
        self._file, self._block, self._columns = file, block, columns
        self._station = station_column(roles)
        self._name = roles.get("name", roles.get("station") if "code" in roles else None)
        self._others = [roles.get(role) for role in ("variable", "unit", "level")]
        self._telling = [at for at in (self._station, *self._others) if at is not None]
        self._known: dict[tuple[Cell, ...], list[tuple[SeriesKey, float]]] = {}

    def of(self, row: Row) -> list[tuple[SeriesKey, float]]:
        """For each value column, the series and the factor to that series' unit."""
        label = tuple(map(row.at, self._telling))
        if label not in self._known:
            self._known[label] = [self._series(row, column) for column in self._columns]
        return self._known[label]

    def _series(self, row: Row, column: ValueColumn) -> tuple[SeriesKey, float]:
        variable_cell, unit_cell, level_cell = map(row.at, self._others)
        stated = _stated(variable_cell, unit_cell)
        measure = stated.over(column.measure).over(self._block.title.measure)
        line = row.line if any(stated) else self._block.header.line
        if self._block.title.several_variables and not (
            measure.variable or self._file.options.variable
        ):
            cause = Message(
                "the title names several variables; name one in each heading, or give --variable"
            )
            raise self._file.refusal(cause, line)
        variable, factor = agreed_measure(self._file, measure, line)
        return SeriesKey(self._code(row, column), variable, level_in(level_cell)), factor

    def _code(self, row: Row, column: ValueColumn) -> str:
        file = self._file
        if self._station is None:
            return (column.title or self._block.title).station(file, self._block.header.line)
        cell = row.at(self._station)
        if cell == "" and file.options.station:
            return file.options.station
        code = agreed_station(file, code_in(cell), row.line)
        if name := name_in(row.at(self._name)):
            file.parsed.stations.setdefault(code, Station(code, name=name))
        return code


def _stated(variable: Cell, unit: Cell) -> Measure:
    measure = measure_in(as_text(variable))
    if variable != "" and (measure.variable is None or measure.rest):
        raise BadCellError(
            Message(
                "%(cell)s is not a variable: use %(choices)s",
                cell=quoted(variable),
                choices=", ".join(VARIABLES),
            )
        )
    return Measure(measure.variable, unit_named(as_text(unit)) or measure.unit)
