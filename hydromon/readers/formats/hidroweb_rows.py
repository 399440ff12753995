"""What the rows of all HidroWeb files share: a station, a level and a date under one header."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from hydromon.messages import Message
from hydromon.readers.cells.codes import agreed_station, ana_code
from hydromon.readers.cells.dates import Dates, Moment, looks_like_date
from hydromon.readers.cells.grid import Cell, Grid, Row, as_text
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.series_keys import level_in

_SYNONYMS = {
    "codestacao": "estacaocodigo",
    "codigoestacao": "estacaocodigo",
    "datahora": "data",
    "datahoradado": "data",
}
_SHARED = {"estacaocodigo", "nivelconsistencia"}


class DatedRow(NamedTuple):
    row: Row
    station: str
    level: int
    moment: Moment


def is_header(row: Row) -> bool:
    # Rows of values are mostly digits, so this is the quick way to pass over them.
    if str(row.cells[0])[:1].isdigit():
        return False
    return columns_of(row).keys() >= _SHARED


def columns_of(header: Row) -> dict[str, int]:
    names = [key(cell) for cell in header.cells]
    return {_SYNONYMS.get(name, name): at for at, name in reversed(list(enumerate(names))) if name}


def ana_station(file: InputFile, cell: Cell | None, line: int) -> str:
    """The code in a row's cell, or else the one that the user gave."""
    if cell is None:
        return agreed_station(file, None, line)
    return agreed_station(file, ana_code(cell), line)[-8:]


def data_rows(header: Row, rows: list[Row]) -> list[Row]:
    """Leave out footers, and the preamble of a file that was pasted below."""
    columns = columns_of(header)
    code, date = columns["estacaocodigo"], columns["data"]
    return [
        row for row in rows if as_text(row.at(code))[:1].isdigit() or looks_like_date(row.at(date))
    ]


def dated_rows(
    file: InputFile, grid: Grid, header: Row, rows: list[Row], last: int
) -> Iterator[DatedRow]:
    """The rows that line up with the header as far as column `last`; the rest are problems."""
    columns = columns_of(header)
    code, level, date = (columns[n] for n in ("estacaocodigo", "nivelconsistencia", "data"))
    dates = Dates(file, ((row.line, row.at(date)) for row in rows), presumed="dmy")
    width = max(columns.values()) + 1
    # One generation of water-quality files runs two of its headings together, and another
    # has one heading for all its statuses.
    width += "parametroprofundidadequalagua001status" in columns
    width += 146 * ("qualaguastatusdo1ao147" in columns)
    shifted = _shifted(grid, rows, width, last)
    if 2 * len(shifted) > len(rows):
        raise file.refusal(
            Message(
                "the cells do not line up with the %(width)s columns of the header on line "
                "%(line)s, so the file was damaged or edited; download it again",
                width=width,
                line=header.line,
            ),
            min(shifted),
        )
    for row in rows:
        try:
            if row.line in shifted:
                raise BadCellError(
                    Message(
                        "the row has %(count)s cells, which do not line up with the header; it was "
                        "cut short or edited",
                        count=len(row.cells),
                    )
                )
            station = ana_station(file, row.at(code), row.line)
            yield DatedRow(row, station, level_in(row.at(level)), dates[row.at(date)])
        except BadCellError as error:
            file.problem(row.line, error)


def _shifted(grid: Grid, rows: list[Row], width: int, last: int) -> set[int]:
    """The lines on which cells have been gained or lost."""
    shifted = {row.line for row in rows if any(cell != "" for cell in row.cells[width:])}
    if grid.separator is None or not rows:
        return shifted
    lengths = [len(row.cells) for row in rows]
    [(usual, _)] = Counter(lengths).most_common(1)
    for at, (row, length) in enumerate(zip(rows, lengths, strict=True)):
        whole = length == usual or (length == width and row.cells[-1] != "")
        # Excel drops empty cells from the ends of rows, but of many rows together.
        trimmed = length < usual and lengths[max(at - 1, 0) : at + 2].count(length) > 1
        if length <= last or not (whole or trimmed):
            shifted.add(row.line)
    return shifted
