"""Text whose cells are parted by spaces, whether by one or by as many as align the columns."""

import re
from collections.abc import Iterable, Iterator, Sequence

_TOKEN = re.compile(r'"[^"]*"|\S+')
# `Vazão (m³/s)` is one heading.
_HEADING = re.compile(r'"[^"]*"|\S+(?: ?(?:\([^()]*\)|\[[^][]*\]))*(?!\S)')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_STAMPED = re.compile(r'"[^"]*"|\S*\d +\d\d?:\d\d\S*(?: [AP]M\b)?|\S+')
_FIGURE = re.compile(r'(?<!\S)"?[-+]?\d[\d.,:/TZEe+-]*"?(?!\S)')
_DATE = re.compile(r"(?<![^\s\"])(?:\d+|[^\W\d]{3})[-/.](?:\w+[-/.])?\d{2,4}(?![^\s\"T])")
_SAMPLED = 50
Span = tuple[int, int]


def _is_data(line: str) -> bool:
    """Whether a line is mostly figures, or starts with a date."""
    tokens, figures = line.split(), len(_FIGURE.findall(line))
    if len(tokens) < 2 or tokens[0].startswith(("#", "//")) or any(t[-1] == ":" for t in tokens):
        return False
    gaps = sum(token.lower() in ("-", "--", "---", "na", "nan") for token in tokens)
    figures += gaps * tokens[0].isdigit()
    return 2 * figures > len(tokens) or (figures > 1 and line[-1].isdigit()) or _starts_dated(line)


def _starts_dated(line: str) -> bool:
    return any(_DATE.match(token.strip('"')) for token in line.split()[:2])


def spaced_header(lines: Sequence[str]) -> int | None:
    """Which of a text's first lines heads a table parted by spaces, if it is one."""
    filled = [at for at, line in enumerate(lines) if any(map(str.isalnum, line))]
    data = [_is_data(lines[at].rstrip()) for at in filled]
    start = next((at for at in range(len(data)) if all(data[at : at + 2])), None)
    if start is None:
        return None
    # The days of a month make a header of figures.
    if re.match(r"\D+ 0?1 +0?2 +0?3 ", lines[filled[start]]):
        return filled[start]
    above = [at for at in filled[:start] if not lines[at].lstrip().startswith(("(", "["))]
    if not above or "," in lines[above[-1]] or len(lines[above[-1]].split()) < 2:
        return None
    return above[-1]


def spaced_records(lines: Iterable[str], sample: Sequence[str], header: int) -> Iterator[list[str]]:
    """Each line's cells. A title stays one cell; a short row is placed under aligned headings."""
    heading = sample[header].replace("#", " ", sample[header].startswith("#")).rstrip()
    data = [line for line in sample[header + 1 :] if _is_data(line.rstrip())][:_SAMPLED]
    names, cutter = _patterns(heading, data)
    titles = [found.group().strip('"') for found in names.finditer(heading)]
    spans = _aligned([found.span() for found in names.finditer(heading)], cutter, data)
    width = len(titles)
    for line in lines:
        plain = cutter is _TOKEN and '"' not in line
        cells = line.split() if plain else [cell.strip('"') for cell in cutter.findall(line)]
        if len(cells) == width and cells[0][:1].isdigit():
            yield cells
        elif line.split() == sample[header].split():
            yield titles
        elif not _is_data(line.rstrip()) and not _is_labelled(cells, width, line):
            yield [line.strip()]
        elif len(cells) < width and len(line.split()) == width and cutter is _PHRASE:
            yield line.split()
        else:
            yield _placed(line, cutter, spans) or cells if len(cells) < width else cells


def _is_labelled(cells: list[str], width: int, line: str) -> bool:
    """A row of units, or a full row that starts with a name."""
    if len(cells) != width or line.startswith("#"):
        return False
    return bool(_FIGURE.search(line)) or all(cell[:1] in "([-" for cell in cells)


def _patterns(heading: str, data: list[str]) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """The ways to cut the header and the rows that most often give both as many cells."""
    ways = [
        *((_PHRASE, cutter) for cutter in (_TOKEN, _STAMPED, _PHRASE)),
        *((_HEADING, cutter) for cutter in (_TOKEN, _STAMPED)),
    ]

    def fit(way: tuple[re.Pattern[str], re.Pattern[str]]) -> tuple[int, int]:
        width = len(way[0].findall(heading))
        counts = [len(way[1].findall(line)) for line in data]
        return (counts.count(width) if width > 1 else -1), width

    return max(ways, key=fit)


def _aligned(headings: list[Span], cutter: re.Pattern[str], data: list[str]) -> list[Span]:
    """Where each column lies, if the full rows keep to their headings; else nothing."""
    spans = headings
    for line in data:
        cells = [found.span() for found in cutter.finditer(line)]
        if len(cells) == len(spans):
            spans = [(min(a, c), max(b, d)) for (a, b), (c, d) in zip(spans, cells, strict=True)]
    apart = all(spans[at][1] <= spans[at + 1][0] for at in range(len(spans) - 1))
    return spans if apart and any("  " in line for line in data) else []


def _placed(line: str, cutter: re.Pattern[str], spans: list[Span]) -> list[str]:
    cells = [""] * len(spans)
    for found in cutter.finditer(line):
        under = [at for at, (a, b) in enumerate(spans) if a < found.end() and found.start() < b]
        if len(under) != 1 or cells[under[0]]:
            return []
        cells[under[0]] = found.group().strip('"')
    return cells
