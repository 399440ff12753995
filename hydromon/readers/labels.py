"""Which series a table's cell belongs to: what its row, column and title say, in that order."""

from collections.abc import Sequence

from hydromon.readers.blocks import Block
from hydromon.readers.codes import agreed_station, code_in, name_in
from hydromon.readers.columns import ValueColumn
from hydromon.readers.grid import Cell, Row, as_text
from hydromon.readers.measures import Measure, agreed_measure, measure_in, unit_named
from hydromon.readers.months import Series
from hydromon.readers.results import StationFacts
from hydromon.readers.source import BadCellError, Source, quoted
from hydromon.readers.text import key
from hydromon.readings import RAW, REVIEWED, UNSTATED
from hydromon.variables import VARIABLES

_LEVELS = {"": UNSTATED, "1": RAW, "bruto": RAW, "2": REVIEWED, "consistido": REVIEWED}


def level_in(cell: Cell) -> int:
    level = _LEVELS.get(key(as_text(cell).removesuffix(".0").removesuffix(",0")))
    if level is None:
        raise BadCellError(f"{quoted(cell)} is not a consistency level, 1 or 2")
    return level


def station_column(roles: dict[str, int]) -> int | None:
    return roles.get("code", roles.get("station"))


class Labels:
    def __init__(
        self, source: Source, block: Block, roles: dict[str, int], columns: Sequence[ValueColumn]
    ) -> None:
        self._source, self._block, self._columns = source, block, columns
        self._station = station_column(roles)
        self._name = roles.get("name", roles.get("station") if "code" in roles else None)
        self._others = [roles.get(role) for role in ("variable", "unit", "level")]
        self._telling = [at for at in (self._station, *self._others) if at is not None]
        self._known: dict[tuple[Cell, ...], list[tuple[Series, float]]] = {}

    def of(self, row: Row) -> list[tuple[Series, float]]:
        """For each value column, the series and the factor to that series' unit."""
        label = tuple(map(row.at, self._telling))
        if label not in self._known:
            self._known[label] = [self._series(row, column) for column in self._columns]
        return self._known[label]

    def _series(self, row: Row, column: ValueColumn) -> tuple[Series, float]:
        variable_cell, unit_cell, level_cell = map(row.at, self._others)
        stated = _stated(variable_cell, unit_cell)
        measure = stated.over(column.measure).over(self._block.title.measure)
        line = row.line if any(stated) else self._block.header.line
        if self._block.title.several_variables and not (
            measure.variable or self._source.options.variable
        ):
            cause = (
                "the title names several variables; name one in each heading, or give --variable"
            )
            raise self._source.refusal(cause, line)
        variable, factor = agreed_measure(self._source, measure, line)
        return Series(self._code(row, column), variable, level_in(level_cell)), factor

    def _code(self, row: Row, column: ValueColumn) -> str:
        source = self._source
        if self._station is None:
            return (column.title or self._block.title).station(source, self._block.header.line)
        cell = row.at(self._station)
        if cell == "" and source.options.station:
            return source.options.station
        code = agreed_station(source, code_in(cell), row.line)
        if name := name_in(row.at(self._name)):
            source.parsed.stations.setdefault(code, StationFacts(name=name))
        return code


def _stated(variable: Cell, unit: Cell) -> Measure:
    measure = measure_in(as_text(variable))
    if variable != "" and (measure.variable is None or measure.rest):
        raise BadCellError(f"{quoted(variable)} is not a variable: use {', '.join(VARIABLES)}")
    return Measure(measure.variable, unit_named(as_text(unit)) or measure.unit)
