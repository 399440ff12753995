"""NEWAVE's history of natural monthly flows, as text or as the binary VAZOES.DAT."""

import codecs
import re
from collections import defaultdict
from datetime import date

import numpy as np
import numpy.typing as npt

from hydromon.messages import Message
from hydromon.months import add_months
from hydromon.readers.cells.codes import agreed_station
from hydromon.readers.cells.dates import MONTHS, first_day
from hydromon.readers.cells.grid import Grid, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure, variables_in
from hydromon.readers.cells.text import words
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readings import Reading

_FLOW = Measure("flow", "m3/s")
_FIRST_MONTH = date(1931, 1, 1)
_POSTS = (320, 600)
_LARGEST = 999_999
_TITLES_WITHIN = 5
_FIELD = 6
_START = re.compile(r"(?:  \d| \d\d|\d{3}) [12]\d{3}(?=[ \d-])", re.ASCII)
_WHOLE = re.compile(r" *-?\d+\.?| *", re.ASCII)
# What is left of the columns once an editor or a spreadsheet has saved them
_LOOSE = re.compile(r"\d{1,3}([ \t;,]) *[12]\d{3}(?:\1 *-?\d{1,6}){12}", re.ASCII)

_Flows = dict[str, list[tuple[date, float, int]]]
"""For each post: a month, its flow and its line."""


def read_newave_text(text: str, file: InputFile) -> Message | None:
    top = [_bare(line) for line in text[:20_000].split("\n") if line.strip(' \t;,"')]
    first = next((at for at, line in enumerate(top[:_TITLES_WITHIN]) if _is_year(line)), None)
    if first is None or any(map(_heads_a_table, top[:first])):
        return None
    in_columns = bool(_fixed(top[first]))
    # Without the fixed columns, nothing says that these numbers are flows.
    variable, factor = agreed_measure(file, _FLOW if in_columns else Measure(), None)
    flows: _Flows = defaultdict(list)
    for number, line in enumerate(map(_bare, text.split("\n")), 1):
        if not line.lstrip()[:1].isdigit():
            continue
        try:
            post, year, *fields = _cells(line, in_columns)
            for month, field in enumerate(fields, 1):
                if field.strip():
                    entry = first_day(int(year), month), float(field) * factor, number
                    flows[str(int(post))].append(entry)
        except BadCellError as error:
            file.problem(number, error)
    _add_posts(file, variable, flows)
    return Message("NEWAVE flow file")


def read_newave_sheet(grid: Grid, file: InputFile) -> Message | None:
    """The text as a spreadsheet has opened it, in one column or in fourteen."""
    if not any(_is_year(row.text()) for row in grid.rows[:_TITLES_WITHIN]):
        return None
    lines = {row.line: ";".join(map(as_text, row.cells)) for row in grid.rows}
    return read_newave_text("\n".join(lines.get(at, "") for at in range(1, max(lines) + 1)), file)


def read_newave_binary(content: bytes, file: InputFile) -> Message | None:
    if len(content) < 4 * 12 * min(_POSTS) or content.startswith(codecs.BOM_UTF32_LE):
        return None
    numbers = np.frombuffer(content, "<i4", len(content) // 4)
    posts = _count_of_posts(numbers)
    if posts is None:
        return None
    if len(content) % (4 * posts):
        raise file.refusal(Message("the file is damaged or cut short; download or save it again"))
    agreed_measure(file, _FLOW, None)
    file.in_items = True
    records = numbers.reshape(-1, posts)
    months = [add_months(_FIRST_MONTH, count) for count in range(len(records))]
    items = range(1, len(months) + 1)
    flows = {
        str(post): list(zip(months, column.astype(float).tolist(), items, strict=True))
        for post, column in enumerate(records.T, 1)
        if column.any()
    }
    _add_posts(file, "flow", flows)
    return Message("NEWAVE flow file")


def _count_of_posts(numbers: npt.NDArray[np.int32]) -> int | None:
    """The length of a record, which the file does not state and its size may not settle.

    A post's flow is far more like its own of the month before than like the next post's.
    """
    if numbers.min() < -_LARGEST or numbers.max() > _LARGEST:
        return None
    sizes = np.log1p(np.abs(numbers[: 120 * max(_POSTS)]))

    def unlikeness(lag: int) -> float:
        return float(np.abs(sizes[lag:] - sizes[:-lag]).mean())

    posts = min(_POSTS, key=unlikeness)
    beside = min(unlikeness(posts - 1), unlikeness(posts + 1))
    return posts if unlikeness(posts) < 0.7 * beside else None


def _bare(line: str) -> str:
    return line.replace('"', "").rstrip(" \t;,")


def _is_year(line: str) -> bool:
    return len(_fixed(line)) == 14 or _LOOSE.fullmatch(line.strip()) is not None


def _heads_a_table(line: str) -> bool:
    """Headings, or a title of something else, make it someone's own table."""
    return len(MONTHS.keys() & words(line)) > 2 or bool(variables_in(line) - {"flow"})


def _fixed(line: str) -> list[str]:
    """The post, the year and the months, if the line keeps to their columns."""
    fields = [line[at : at + _FIELD] for at in range(8, len(line), _FIELD)]
    fits = len(fields) <= 12 and all(len(f) == _FIELD and _WHOLE.fullmatch(f) for f in fields)
    return [line[:3], line[4:8], *fields] if fits and _START.match(line) else []


def _cells(line: str, in_columns: bool) -> list[str]:
    if cells := _fixed(line):
        return cells
    # Among lines that keep to the columns, one that does not was cut or shifted.
    if not in_columns and _LOOSE.fullmatch(line.strip()):
        return re.split("[ \t;,]+", line.strip())
    raise BadCellError(
        Message("the row is not a post, a year and twelve whole numbers in their columns")
    )


def _add_posts(file: InputFile, variable: str, flows: _Flows) -> None:
    used = {post: entries for post, entries in flows.items() if any(e[1] for e in entries)}
    last = _last_month(used)
    for post, entries in used.items():
        code = agreed_station(file, post, entries[0][2])
        file.parsed.readings += [
            Reading(code, variable, month, flow, line=line)
            for month, flow, line in entries
            if flow or month <= last
        ]


def _last_month(flows: _Flows) -> date:
    """The last in which most posts flow. Later zeros are months yet to come, not dry rivers."""
    lead: dict[date, int] = defaultdict(int)
    for entries in flows.values():
        for month, flow, _ in entries:
            lead[month] += 1 if flow else -1
    return max((month for month, count in lead.items() if count > 0), default=date.min)
