"""The provider's doubts, from a column of quality words beside the values."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import numpy.typing as npt

from hydromon.readers.cells.measures import variables_in
from hydromon.readers.cells.numbers import is_number
from hydromon.readers.cells.rows import Row, Rows, as_text
from hydromon.readers.cells.text import words
from hydromon.readers.tables.asides import is_other_quantity
from hydromon.readers.tables.columns import ValueColumn
from hydromon.readers.tables.headings import is_flag, is_for_remarks
from hydromon.readers.tables.stamped import GRADES
from hydromon.readings import BAD, SUSPECT

_WORDS = {
    BAD: re.compile(
        "bad|ruim|mal[ao]|invalid[ao]?|rejected|rejeitad[ao]|rechazad[ao]|reprovad[ao]|erroneous"
        "|err[oa](r|do|neo)?|fail(ed)?|descartad[ao]|unusable"
    ),
    SUSPECT: re.compile(
        "suspect|suspicious|suspeit[ao]|sospechos[ao]|du(vi)?dos[ao]|doubtful|dubious"
        "|questionable|questionavel|poor|unreliable|uncertain|incert[ao]"
    ),
}
_NEGATIONS = {"not", "no", "non", "nao", "sem", "sin"}
_DATA_WORDS = {"valor", "value", "dado", "dato", "data", "leitura", "reading"}


def grades_of(
    header: Row, rows: Rows, columns: Sequence[ValueColumn], placing: Collection[int]
) -> list[npt.NDArray[np.uint8]]:
    """For each value column, each row's grade."""
    grades = {column.index: np.zeros(len(rows), np.uint8) for column in columns}
    headings = {at: as_text(cell) for at, cell in enumerate(header.cells)}
    others = [at for at in headings if at not in grades and at not in placing]
    flags = [at for at in others if is_flag(headings[at])]
    for at in others:
        labels = rows.shapes(at)
        found = [_grade(label, at in flags) for label in labels.values]
        for index in _flagged(at, headings, rows, columns, flags) if any(found) else ():
            grades[index] = np.maximum(grades[index], np.array(found, np.uint8)[labels.codes])
    return list(grades.values())


def _grade(label: str, in_flag_column: bool) -> int:
    """Among remarks `ruim` counts only alone: it may be the road that is bad."""
    said = set(words(label))
    if said & _NEGATIONS:
        return 0
    for status, spelt in _WORDS.items():
        telling = in_flag_column or status == SUSPECT or len(said - _DATA_WORDS) == 1
        if telling and any(map(spelt.fullmatch, said)):
            return GRADES[status]
    return 0


def _flagged(
    at: int, headings: dict[int, str], rows: Rows, columns: Sequence[ValueColumn], flags: list[int]
) -> list[int]:
    """The value columns that a flag is about: those it names, else the one it follows, else all."""
    heading = headings[at]
    said, named = set(words(heading)), variables_in(heading)
    if is_other_quantity(heading) or said & {"tempo", "weather", "clima"}:
        return []
    if by_name := [c.index for c in columns if set(words(c.heading)) <= said]:
        return by_name
    before = [c.index for c in columns if c.index < at]
    if named:
        same = [c.index for c in columns if c.measure.variable in named]
        return [at - 1] if at - 1 in same else same
    if not before or is_for_remarks(heading) or (len(flags) < 2 and len(before) == len(columns)):
        return [column.index for column in columns]
    between = set(range(before[-1] + 1, at)) - set(flags)
    of_another = any(is_number(shape) for each in between for shape in rows.shapes(each).values)
    return [] if of_another else before[-1:]
