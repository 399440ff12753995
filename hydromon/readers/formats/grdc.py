"""Station files of the Global Runoff Data Centre, daily or monthly."""

from collections.abc import Iterable

from hydromon.messages import Message
from hydromon.readers.cells.codes import agreed_station, code_in, name_in
from hydromon.readers.cells.dates import Dates, Moment
from hydromon.readers.cells.grid import Grid, Row, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure, unit_named
from hydromon.readers.cells.numbers import Numbers, converted, number_or_none
from hydromon.readers.cells.text import key, words
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values, stand_for_months
from hydromon.readings import BAD, Completeness
from hydromon.station import Station

_ADVISED_AGAINST = 99
_TOO_FEW_DAYS = Message("a month's calculated value rests on too few days, and was not used")


def read_grdc(grid: Grid, file: InputFile) -> Message | None:
    if not grid.opens_with(_is_number_line):
        return None
    for number_line, rows in grid.sections(_is_number_line):
        said = _comments(rows)
        table = [row for row in rows if not str(row.cells[0]).startswith(("#", "```"))]
        try:
            code = agreed_station(
                file, code_in(number_line.text().partition(":")[2].strip()), number_line.line
            )
        except BadCellError as error:
            raise file.refusal(error, number_line.line) from None
        file.parsed.stations[code] = _station(code, said)
        if table:
            _read_values(file, grid, code, said, table)
    return Message("GRDC file")


def _is_number_line(row: Row) -> bool:
    first = str(row.cells[0])
    return first.startswith("#") and ":" in first and key(first).startswith("grdcno")


def _comments(rows: Iterable[Row]) -> dict[str, str]:
    """Each `# key: value` line by the key's first word: the rest has changed over the years."""
    said: dict[str, str] = {}
    for row in rows:
        if str(row.cells[0]).startswith("#"):
            name, colon, value = row.text().partition(":")
            if colon and words(name):
                content = key(name) == "datasetcontent"
                said.setdefault("content" if content else words(name)[0], value.strip())
    return said


def _station(code: str, said: dict[str, str]) -> Station:
    return Station(
        code,
        name=name_in(said.get("station", "")),
        river=name_in(said.get("river", "")),
        latitude=number_or_none(said.get("latitude", "")),
        longitude=number_or_none(said.get("longitude", "")),
        drainage_area_km2=number_or_none(said.get("catchment", "")),
    )


def _read_values(
    file: InputFile, grid: Grid, code: str, said: dict[str, str], table: list[Row]
) -> None:
    header, *rows = table
    columns = {key(cell): at for at, cell in enumerate(header.cells)}
    preferred: list[str] = [name for name in ("calculated", "original", "value") if name in columns]
    date = columns.get("yyyymmdd", columns.get("yyyymm"))
    if date is None or not preferred:
        raise file.nothing(
            Message("this GRDC file holds statistics, not a daily or monthly series")
        )
    measure = Measure("flow", _unit(said.get("unit", "")))
    variable, factor = agreed_measure(file, measure, header.line)
    # Older monthly files write the day as 00.
    cells = [as_text(row.at(date)).removesuffix("-00") for row in rows]
    dates = Dates(file, zip((row.line for row in rows), cells, strict=True))
    numbers = Numbers.of(file, grid, rows, [columns[name] for name in preferred], ".")
    found: list[tuple[Moment, dict[str, float | None], Row]] = []
    for row, cell in zip(rows, cells, strict=True):
        try:
            grid.check_width(header, row)
            values = {name: numbers[row.at(columns[name])] for name in preferred}
            found.append((dates[cell], values, row))
        except BadCellError as error:
            file.problem(row.line, error)
    content = words(said.get("content", ""))
    undated = "daily" not in content and stand_for_months({moment for moment, _, _ in found})
    monthly = "monthly" in content or undated
    entries = []
    for moment, values, row in found:
        flag = number_or_none(row.at(columns.get("flag")))
        if monthly and _has_too_few_days(flag) and values.pop("calculated", None) is not None:
            file.note(_TOO_FEW_DAYS, row.line)
        value = next((each for each in values.values() if each is not None), None)
        status = BAD if not monthly and flag == _ADVISED_AGAINST else ""
        entries.append(DatedValue(moment, converted(value, factor), row.line, status))
    add_values(file, SeriesKey(code, variable), entries, monthly=monthly)


def _has_too_few_days(flag: float | None) -> bool:
    """A month's flag is the per cent of valid days behind its calculated value."""
    return flag is not None and flag / 100 < Completeness().mean_share


def _unit(text: str) -> str:
    """The cube in m³/s seldom survives a change of encoding."""
    cubic_metres = not text or (text.startswith("m") and text.endswith("/s"))
    return "m3/s" if cubic_metres else unit_named(text)
