"""Lists of stations: a row each, with a code and whatever else is known."""

import re
from typing import Any, NamedTuple

from hydromon.messages import Message
from hydromon.readers.cells.codes import code_in, name_in
from hydromon.readers.cells.grid import HEADER_WITHIN, Cell, Grid, Row, as_text
from hydromon.readers.cells.measures import variable_called
from hydromon.readers.cells.numbers import Numbers
from hydromon.readers.cells.text import key
from hydromon.readers.containers.opening import grids_in
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.results import Remark
from hydromon.readers.tables.headings import CODE
from hydromon.station import Station
from hydromon.variables import VARIABLES

_HEADINGS = {
    "code": f"{CODE}|cdestacao",
    "station": "station|estacao|posto|site",
    "name": "(nome|name)(d[ao])?(estacao|posto)?|(estacao|station)(nome|name|nm)|dcnome",
    "river": "river(name)?|rio(nome)?|nome(do)?rio|cursod[ae]?agua",
    "basin": "basin(name)?|bacia(nome|hidrografica)?|nome(da)?bacia",
    "state": "state|estado(nome|sigla)?|uf(estacao)?|sgestado",
    "latitude": "(vl)?lat(itude)?(graus|deg|dd)?",
    "longitude": "(vl)?(lon|lng|long|longitude)(graus|deg|dd)?",
    "drainage_area_km2": "(drainagearea|catchmentarea|area((de)?drenagem)?)(km2)?",
    "low_threshold": "lowthreshold|(limiar|limite)(baixo|inferior|minimo)",
    "high_threshold": "highthreshold|(limiar|limite)(alto|superior|maximo)",
    "variable": "variable|variavel",
    "aliases": "alias(es)?|outroscodigos",
    "telemetry_code": "telemetrycode|cod(igo)?(d[ae])?telemetri(a|co)",
}
_TEXTS = ("name", "river", "basin", "state")
_DEGREES = {"latitude": 90, "longitude": 180}
_AMOUNTS = ("drainage_area_km2", "low_threshold", "high_threshold")


class Listing(NamedTuple):
    station: Station
    low_threshold: float | None = None
    high_threshold: float | None = None
    variable: str | None = None
    """The one that the thresholds are for."""
    aliases: str | None = None
    telemetry_code: str | None = None


class StationList(NamedTuple):
    listings: dict[str, Listing]
    lines: dict[str, int]
    """Where each station is listed."""
    problems: list[Remark]
    """Rows that could not be read."""


def read_stations(content: bytes, name: str) -> StationList:
    """Raises InputError when the list as a whole cannot be used."""
    file = InputFile(
        name, decimal_remedy=Message("write it with no thousands mark, and two or four decimals")
    )
    for grid in grids_in(content, file):
        for number, row in enumerate(grid.rows[:HEADER_WITHIN]):
            columns = _columns(row)
            if "code" in columns and (len(columns) > 1 or number == 0):
                return _read_list(file, grid, number, columns)
    raise file.refusal(
        Message("no header with a station code was found; start with code,name,river")
    )


def _columns(header: Row) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, cell in enumerate(header.cells):
        for field, pattern in _HEADINGS.items():
            # A bare `id` is the code only where nothing else is.
            if re.fullmatch(pattern, key(cell)):
                columns.setdefault("id" if key(cell) == "id" else field, column)
    if "station" in columns:
        columns.setdefault("name" if "code" in columns else "code", columns.pop("station"))
    if "id" in columns:
        columns.setdefault("code", columns.pop("id"))
    return columns


def _read_list(file: InputFile, grid: Grid, header: int, columns: dict[str, int]) -> StationList:
    heading = grid.rows[header]
    rows = [row for row in grid.rows[header + 1 :] if not _is_remark(row, heading)]
    numbers = _numbers(file, grid, rows, columns)
    stations: dict[str, Listing] = {}
    lines: dict[str, int] = {}
    for row in rows:
        try:
            grid.check_width(heading, row)
            code = code_in(row.at(columns["code"]))
            listing = _listing(code, {name: row.at(at) for name, at in columns.items()}, numbers)
            if stations.setdefault(code, listing) != listing:
                raise BadCellError(
                    Message("station %(code)s is listed twice, differently", code=code)
                )
            lines.setdefault(code, row.line)
        except BadCellError as error:
            file.problem(row.line, error)
    if not rows:
        raise file.refusal(Message("the list has a header but no stations"))
    return StationList(stations, lines, file.parsed.problems)


def _is_remark(row: Row, header: Row) -> bool:
    """A repeated header, a total, a comment, or a sentence alone on its row."""
    filled = [as_text(cell) for cell in row.cells if cell != ""]
    alone = len(filled) == 1 and len(header.cells) > 1
    footer = alone and (":" in filled[0] or not key(filled[0]) or filled[0].count(" ") > 2)
    total = key(filled[0]) in ("total", "soma", "sum")
    return footer or total or row.cells == header.cells or filled[0].startswith("# ")


def _numbers(
    file: InputFile, grid: Grid, rows: list[Row], columns: dict[str, int]
) -> dict[str, Numbers]:
    """How to read each numeric field. Degrees have no thousands, so they are never in doubt."""
    degrees = Numbers(file, ())
    numeric = [columns[field] for field in (*_DEGREES, *_AMOUNTS) if field in columns]
    amounts = Numbers.of(file, grid, rows if columns.keys() & _AMOUNTS else [], numeric)
    return dict.fromkeys(_DEGREES, degrees) | dict.fromkeys(_AMOUNTS, amounts)


def _listing(code: str, cells: dict[str, Cell], numbers: dict[str, Numbers]) -> Listing:
    fields: dict[str, Any] = {field: name_in(cells.get(field, "")) for field in _TEXTS}
    fields |= {field: reader[cells.get(field, "")] for field, reader in numbers.items()}
    if len(fields["state"] or "") == 2:
        fields["state"] = fields["state"].upper()
    named = as_text(cells.get("variable", ""))
    if named and not variable_called(named):
        raise BadCellError(
            Message(
                "%(cell)s is not a variable: use %(choices)s",
                cell=quoted(named),
                choices=", ".join(VARIABLES),
            )
        )
    for field, most in _DEGREES.items():
        if abs(fields[field] or 0) > most:
            raise BadCellError(
                Message(
                    "the %(field)s %(value)s is not within ±%(most)s degrees",
                    field=field,
                    value=fields[field],
                    most=most,
                )
            )
    if (fields["drainage_area_km2"] or 0) < 0:
        raise BadCellError(Message("the drainage area is negative"))
    low, high = fields.pop("low_threshold"), fields.pop("high_threshold")
    if low is not None and high is not None and low > high:
        raise BadCellError(Message("the low threshold is above the high one"))
    others = (cells.get(field, "") for field in ("aliases", "telemetry_code"))
    other_codes = (name_in(cell) and code_in(cell) for cell in others)
    return Listing(Station(code, **fields), low, high, variable_called(named), *other_codes)
