"""Station files of the Global Runoff Data Centre, daily or monthly."""

from collections.abc import Iterable

from hydromon.readers.codes import agreed_station, code_in, name_in
from hydromon.readers.dates import Dates
from hydromon.readers.grid import Grid, Row, as_text
from hydromon.readers.measures import Measure, agreed_measure, unit_named
from hydromon.readers.months import Entry, Series, add_entries, stand_for_months
from hydromon.readers.numbers import Numbers, converted, number_or_none
from hydromon.readers.results import StationFacts
from hydromon.readers.source import BadCellError, Source
from hydromon.readers.text import key, words


def read_grdc(grid: Grid, source: Source) -> str | None:
    if not grid.opens_with(_is_number_line):
        return None
    for number_line, rows in grid.sections(_is_number_line):
        said = _comments(rows)
        table = [row for row in rows if not str(row.cells[0]).startswith(("#", "```"))]
        try:
            code = agreed_station(
                source, code_in(number_line.text().partition(":")[2].strip()), number_line.line
            )
        except BadCellError as error:
            raise source.refusal(error, number_line.line) from None
        source.parsed.stations[code] = _facts(said)
        if table:
            _read_values(source, grid, code, said, table)
    return "GRDC file"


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


def _facts(said: dict[str, str]) -> StationFacts:
    return StationFacts(
        name=name_in(said.get("station", "")),
        river=name_in(said.get("river", "")),
        latitude=number_or_none(said.get("latitude", "")),
        longitude=number_or_none(said.get("longitude", "")),
        drainage_area_km2=number_or_none(said.get("catchment", "")),
    )


def _read_values(
    source: Source, grid: Grid, code: str, said: dict[str, str], table: list[Row]
) -> None:
    header, *rows = table
    columns = {key(cell): at for at, cell in enumerate(header.cells)}
    preferred = [columns[name] for name in ("calculated", "original", "value") if name in columns]
    date = columns.get("yyyymmdd", columns.get("yyyymm"))
    if date is None or not preferred:
        raise source.nothing("this GRDC file holds statistics, not a daily or monthly series")
    measure = Measure("flow", _unit(said.get("unit", "")))
    variable, factor = agreed_measure(source, measure, header.line)
    # Older monthly files write the day as 00.
    cells = [as_text(row.at(date)).removesuffix("-00") for row in rows]
    dates = Dates(source, zip((row.line for row in rows), cells, strict=True))
    numbers = Numbers.of(source, grid, rows, preferred, ".")
    entries = []
    for row, cell in zip(rows, cells, strict=True):
        try:
            grid.check_width(header, row)
            values = [numbers[value] for value in row.pick(preferred)]
            value = converted(next((each for each in values if each is not None), None), factor)
            entries.append(
                Entry(dates[cell], value, row.line, as_text(row.at(columns.get("flag"))))
            )
        except BadCellError as error:
            source.problem(row.line, error)
    content = words(said.get("content", ""))
    undated = "daily" not in content and stand_for_months({entry.moment for entry in entries})
    add_entries(source, Series(code, variable), entries, monthly="monthly" in content or undated)


def _unit(text: str) -> str:
    """The cube in m³/s seldom survives a change of encoding."""
    cubic_metres = not text or (text.startswith("m") and text.endswith("/s"))
    return "m3/s" if cubic_metres else unit_named(text)
