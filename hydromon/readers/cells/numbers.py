"""Numbers as people write them. The decimal mark is settled once for a whole table."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Self

import numpy as np
import numpy.typing as npt

from hydromon.messages import Message
from hydromon.readers.cells.grid import Grid
from hydromon.readers.cells.rows import Cell, Row, Rows, shapes_of, texts_of
from hydromon.readers.cells.text import key
from hydromon.readers.input_file import BadCellError, InputFile, quoted
from hydromon.readers.options import DecimalMark

Floats = npt.NDArray[np.float64]

_LARGEST = 1e15
_BATCH = 2048
_MOST_KEPT = 100_000
_MISSING_WORDS = frozenset(
    {
        *("", "na", "nan", "nd", "null", "none", "nil", "nulo", "sd", "si", "m", "x"),
        *("missing", "nodata", "falha", "semdado", "semdados", "semleitura", "vazio", "ausente"),
        *("sindato", "sindatos", "faltante"),
        # A spreadsheet's error values, in English and Portuguese
        *("div0", "value", "valor", "ref", "num"),
        # USGS: equipment fault, ice, seasonal gauge and the like
        *("eqp", "ice", "ssn", "dis", "bkw", "rat", "mnt", "fld", "dry", "zfl", "pr", "tst"),
    }
)
_MISSING_NUMBERS = frozenset(
    -float("9" * nines + tail) for nines in range(3, 8) for tail in ("", ".9", ".99", ".999")
)
# The commonest spelling, which has a quick path: its mark cannot be one of thousands.
_PLAIN_DECIMAL = re.compile(r"-?(?![1-9]\d?\d?[.,]\d{3}$)\d+[.,]\d+", re.ASCII)
_UNGROUPED: dict[DecimalMark | None, re.Pattern[str]] = {
    "point": re.compile(r"-?\d{1,14}(?:\.\d+)?", re.ASCII),
    "comma": re.compile(r"-?\d{1,14}(?:,\d+)?", re.ASCII),
    None: re.compile(r"-?\d{1,14}(?:[.,]\d+)?", re.ASCII),
}


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?\d+)?", re.ASCII)


_SPELLINGS: dict[DecimalMark, tuple[re.Pattern[str], dict[int, int | None]]] = {
    "comma": (_spelling(",", "."), str.maketrans(",", ".", ". '’")),
    "point": (_spelling(".", ","), str.maketrans("", "", ", '’")),
}


def _meanings(cell: Cell) -> dict[DecimalMark, float]:
    """What a cell would be worth under each decimal mark that can spell it."""
    if isinstance(cell, float):
        return dict.fromkeys(_SPELLINGS, cell)
    if _PLAIN_DECIMAL.fullmatch(cell):
        return {"comma": float(cell.replace(",", "."))} if "," in cell else {"point": float(cell)}
    text = cell.lstrip("'").replace("−", "-").replace("–", "-")
    return {
        mark: float(text.translate(plain))
        for mark, (pattern, plain) in _SPELLINGS.items()
        if pattern.fullmatch(text)
    }


def is_number(cell: Cell) -> bool:
    return bool(_meanings(cell))


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or a word or sign for a missing value."""
    return isinstance(cell, str) and key(cell) in _MISSING_WORDS


def converted(value: float | None, factor: float) -> float | None:
    """Change unit, without the noise that would make 1.1 m into 110.00000000000001 cm."""
    return value if value is None or factor == 1 else float(f"{value * factor:.13g}")


def all_converted(values: Floats, factor: float) -> Floats:
    """`converted`, for many."""
    if factor == 1:
        return values
    scaled = values * factor
    size = np.floor(np.log10(np.abs(scaled), out=np.zeros(len(scaled)), where=np.abs(scaled) > 0))
    power = 10.0 ** np.clip(12 - size, 0, 22)
    rounded: Floats = np.round(scaled * power) / power
    return rounded


def _in_batches(
    rows: Iterable[tuple[int, Sequence[Cell]]],
) -> Iterator[tuple[list[int], list[Cell]]]:
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH)):
        lines = [line for line, cells in batch for _ in cells]
        yield lines, [cell for _, cells in batch for cell in cells]


def _one_of_each_shape(
    rows: Rows, columns: Iterable[int | None]
) -> Iterator[tuple[int, Sequence[Cell]]]:
    for at in columns:
        if at is not None:
            firsts = rows.only(sorted(rows.shapes(at).firsts()))
            cells = ([cell] for batch in firsts.batches(at) for cell in batch)
            yield from zip(firsts.lines.tolist(), cells, strict=True)


class Numbers(dict[Cell, float | None]):
    """The value of each cell of a table: None for a gap, BadCellError for anything else.

    `1.234` and `1,234` mean what the table's other numbers show, or what `--decimal` says.
    Failing both, the marks in `presumed` are decimal marks, and any other is refused.
    """

    def __init__(
        self, file: InputFile, rows: Iterable[tuple[int, Sequence[Cell]]], presumed: str = ""
    ) -> None:
        self._given = file.options.decimal
        shown: set[DecimalMark] = set()
        seen: dict[str, bool] = {}
        doubtful: list[tuple[int, str]] = []
        for lines, cells in () if self._given else _in_batches(rows):
            texts = [cell if isinstance(cell, str) else "" for cell in cells]
            shapes = shapes_of(texts)
            for shape in set(shapes):
                if shape not in seen:
                    meanings = _meanings(shape)
                    shown.update(meanings if len(meanings) == 1 else ())
                    seen[shape] = len(set(meanings.values())) == 2
                if seen[shape]:
                    doubtful.append((lines[at := shapes.index(shape)], texts[at]))
        self._mark = self._given or (next(iter(shown)) if len(shown) == 1 else None)
        for line, cell in sorted(doubtful) if self._mark is None else ():
            if shown or not any(mark in cell for mark in presumed):
                raise file.refusal(
                    Message(
                        "%(cell)s may have thousands or decimals, and the file does not settle "
                        "which; %(remedy)s",
                        cell=quoted(cell),
                        remedy=file.decimal_remedy,
                    ),
                    line,
                )

    @classmethod
    def of(
        cls,
        file: InputFile,
        grid: Grid,
        rows: Iterable[Row],
        columns: Sequence[int | None],
        presumed: str = "",
    ) -> Self:
        """For these columns of a grid. Where commas part the cells, a point is a decimal mark."""
        presumed = presumed or ("." if grid.separator == "," else "")
        if isinstance(rows, Rows) and grid.separator is not None:
            return cls(file, _one_of_each_shape(rows, columns), presumed)
        return cls(file, ((row.line, row.pick(columns)) for row in rows), presumed)

    def column(self, rows: Rows, at: int) -> tuple[Floats, dict[int, BadCellError]]:
        """A whole column, with NaN for gaps; and by their places, the cells that are no number."""
        values, errors, start = np.empty(len(rows)), {}, 0
        plain = rows.shapes(at).where(_UNGROUPED[self._mark].fullmatch)
        for cells in rows.batches(at):
            end = start + len(cells)
            for place in np.flatnonzero(~plain[start:end]).tolist():
                try:
                    value = self[cells[place]]
                except BadCellError as error:
                    value, errors[start + place] = None, error
                cells[place] = "nan" if value is None else repr(value)
            texts = " ".join(texts_of(cells)).replace(",", ".").split()
            values[start:end] = np.fromiter(map(float, texts), float)
            start = end
        values[np.isin(values, list(_MISSING_NUMBERS))] = np.nan
        return values, errors

    def __missing__(self, cell: Cell) -> float | None:
        value = cell if isinstance(cell, float) else self._spelt(cell)
        if value is not None and not abs(value) < _LARGEST:
            raise BadCellError(
                Message("%(cell)s is too large to be a measurement", cell=quoted(cell))
            )
        if len(self) > _MOST_KEPT:
            self.clear()
        self[cell] = None if value in _MISSING_NUMBERS else value
        return self[cell]

    def _spelt(self, cell: str) -> float | None:
        if _UNGROUPED[self._mark].fullmatch(cell):
            return float(cell.replace(",", "."))
        meanings = _meanings(cell)
        if not meanings:
            if is_blank(cell) and "∞" not in cell:
                return None
            raise BadCellError(
                Message("%(cell)s is not a number; correct it or leave it empty", cell=quoted(cell))
            )
        if self._mark in meanings:
            return meanings[self._mark]
        if self._given:
            raise BadCellError(
                Message(
                    "%(cell)s is not a number under --decimal %(given)s",
                    cell=quoted(cell),
                    given=self._given,
                )
            )
        return min(meanings.values(), key=abs)


def number_or_none(cell: Cell) -> float | None:
    """A number that stands alone, with no thousands; None for anything else."""
    value = min(_meanings(cell).values(), key=abs, default=None)
    return None if value is None or value in _MISSING_NUMBERS or abs(value) > _LARGEST else value
