"""Tables with a row for each month and a column for each day: `Ano;Mês;Dia1;...;Dia31`."""

import re
from collections import defaultdict
from collections.abc import Sequence

from hydromon.messages import Message
from hydromon.readers.cells.dates import MONTHS, Dates, Moment, looks_like_date
from hydromon.readers.cells.grid import Grid
from hydromon.readers.cells.measures import Measure, measure_in
from hydromon.readers.cells.numbers import Numbers, is_number
from hydromon.readers.cells.rows import Row, as_text
from hydromon.readers.cells.text import key, words
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.tables.asides import is_aside
from hydromon.readers.tables.blocks import Block
from hydromon.readers.tables.choice import chosen_column
from hydromon.readers.tables.headings import is_summary
from hydromon.readers.tables.month_grids import Found, MonthGrid, add_found, no_year
from hydromon.readers.tables.titles import year_in

_NUMBERED = re.compile(r"([a-z]*)(0?[1-9]|[12][0-9]|3[01])((?:[a-z][a-z0-9]*)?)")
_DAY_WORDS = ("", "d", "dia", "day", "v", "val", "valor", "value")
_DATING_ROLES = ("date", "year", "month")


def days_across(header: Row) -> list[dict[int, int]]:
    """The day of each column, for each run of headings that numbers a month's days."""
    runs: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    for at, cell in enumerate(header.cells):
        if found := _NUMBERED.fullmatch(key(as_text(cell).removesuffix(".0"))):
            runs[found[1], found[3]][at] = int(found[2])
    # Stations may be numbered too: P1 to P40.
    more = {key(cell) for cell in header.cells}
    return [
        days
        for (before, after), days in runs.items()
        if set(days.values()) >= set(range(1, 31))
        and f"{before}32{after}" not in more
        and (before in _DAY_WORDS or len(before) > 2)
        and before not in ("posto", "estacao", "station", "site")
    ]


def read_day_columns(
    file: InputFile, grid: Grid, blocks: Sequence[tuple[Block, dict[str, int]]]
) -> None:
    found: Found = {}
    for block, roles in blocks:
        for days, measure in _value_runs(file, block.header):
            _read_run(file, grid, block, roles, days, measure, found)
    add_found(file, found)


def _value_runs(file: InputFile, header: Row) -> list[tuple[dict[int, int], Measure]]:
    chosen = chosen_column(file, header, set())
    runs = {}
    for days in days_across(header):
        heading = as_text(header.cells[min(days)])
        bare = re.sub(r"[0-9]+(?:\.0)?", " ", heading, count=1)
        said = measure_in(bare)
        plain = said.variable or key(said.rest) in _DAY_WORDS
        if chosen in days or (chosen is None and plain and not is_aside(bare)):
            runs[heading] = days, said._replace(rest="")
        elif chosen is None:
            file.note(Message("column %(label)s was not read", label=quoted(heading)))
    if len({said.variable for _, said in runs.values()}) < len(runs) or not runs:
        cause = Message(
            "no heading says which columns hold the days' values; give --column with the first"
        )
        raise file.refusal(cause, header.line)
    if any(len(set(days.values())) < len(days) for days, _ in runs.values()):
        cause = Message("the header has a day twice; put each table under the last, not beside it")
        raise file.refusal(cause, header.line)
    return list(runs.values())


def _read_run(
    file: InputFile,
    grid: Grid,
    block: Block,
    roles: dict[str, int],
    days: dict[int, int],
    measure: Measure,
    found: Found,
) -> None:
    dating = [roles[role] for role in _DATING_ROLES if role in roles]
    rows = block.rows.only(
        [at for at, row in enumerate(block.rows) if not _is_remark(row, dating, list(days))]
    )
    texts = {row.line: _month_text(file, block, roles, row) for row in rows}
    dates = Dates(file, texts.items())
    total = next(
        (at for at, c in enumerate(block.header.cells) if "total" in words(as_text(c))), None
    )
    numbers = Numbers.of(file, grid, rows, [*days, total])
    table = MonthGrid(file, grid, block, roles, list(days), measure, rows)
    for row in table.rows():
        try:
            month, day, _ = dates[texts[row.line]]
            if day > 1:
                raise BadCellError(
                    Message(
                        "%(cell)s is a day, but its row has a column for each day; give its month",
                        cell=quoted(texts[row.line]),
                    )
                )
            table.add(row, [Moment(month, day) for day in days.values()], numbers)
            table.add_total(row, month, row.at(total), numbers)
        except BadCellError as error:
            file.problem(row.line, error)
    table.finish(found, dating)


def _is_remark(row: Row, dating: list[int], days: list[int]) -> bool:
    if str(row.cells[0]).startswith("#") or any(map(is_summary, [row.cells[0], *row.pick(dating)])):
        return True
    dated = any(looks_like_date(cell) or key(cell) in MONTHS for cell in row.pick(dating))
    return not dated and not any(map(is_number, row.pick(days)))


def _month_text(file: InputFile, block: Block, roles: dict[str, int], row: Row) -> str:
    month = as_text(row.at(roles.get("date", roles.get("month")))).removesuffix(".0")
    if "date" not in roles:
        return f"{as_text(row.at(roles['year'])).removesuffix('.0')}-{month}"
    if key(month) not in MONTHS and not (month.isdigit() and len(month) <= 2):
        return month
    if (year := year_in(block.above)) is None:
        raise no_year(file, block.header.line)
    return f"{year}-{month}"
