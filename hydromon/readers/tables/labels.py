"""Columns that say what each row of a long table is: its parameter and its statistic."""

import re
from collections.abc import Callable

from hydromon.readers.cells.measures import Measure, measure_in, variables_in
from hydromon.readers.cells.numbers import is_number
from hydromon.readers.cells.rows import Row, Rows, as_text
from hydromon.readers.cells.text import key, words
from hydromon.readers.tables.asides import is_aside, is_never_a_value, is_other_quantity
from hydromon.readers.tables.headings import (
    is_flag,
    is_for_remarks,
    is_for_values,
    is_summary,
    roles_in,
)

_USGS = {
    "00060": Measure("flow", "ft3/s"),
    "00065": Measure("stage", "ft"),
    "00045": Measure("rain", "in"),
}
_CANADA = {"1": Measure("flow", "m3/s"), "2": Measure("stage", "m")}
"""The Water Survey of Canada's codes, in a table with its headings."""
_STATISTICS = {
    "mean": re.compile("mean|average|avg|medi[ao]s?|med|promedio|00003"),
    "total": re.compile("tota(l|is)|sum|s[ou]ma|acumulad[ao]|accumulated|00006"),
    "other": re.compile("(min|max)(im[ao]s?|imum)?|mx|mn|peak|mediana?|std|sd|desvio|0000[128]"),
}


def parameter_in(label: str, header: Row) -> Measure | None:
    """A row's parameter: with no variable if that is unknown, None if it is something else."""
    if label in _USGS:
        return _USGS[label]
    if label in _CANADA and {"param", "sym"} <= set(map(key, header.cells)):
        return _CANADA[label]
    said = measure_in(label)
    if is_never_a_value(label) or (said.rest and is_aside(label)):
        return None
    return said._replace(rest="") if said.variable else Measure(rest=label)


def statistic_in(label: str) -> str | None:
    """`mean`, `total` or `other`; None for a label that names no statistic."""
    for name in ("other", "total", "mean"):
        if any(map(_STATISTICS[name].fullmatch, words(label))):
            return name
    return "other" if is_summary(label) and measure_in(label).rest else None


def roles_by_content(header: Row, rows: Rows, taken: set[int]) -> dict[str, int]:
    """A column of variables' or statistics' names gives them, however it is headed."""
    headings = [as_text(cell) for cell in header.cells]
    headed_by_variable = any(map(variables_in, headings))
    headed_by_variable |= "variable" in roles_in(header.cells).values()
    roles: dict[str, int] = {}
    for at in sorted(set(range(len(headings))) - taken - set(roles_in(header.cells))):
        if is_flag(headings[at]) or is_for_remarks(headings[at]) or is_for_values(headings[at]):
            continue
        counts = rows.shapes(at).counts()
        labels = [label for label in counts if label]
        if 2 * counts.get("", 0) >= len(rows) or any(map(is_number, labels)):
            continue
        if (
            not headed_by_variable
            and "variable" not in roles
            and _share(_names_a_parameter, labels) > 0.3
        ):
            roles["variable"] = at
        elif _share(_names_a_statistic, labels) > 0.5:
            roles.setdefault("statistic", at)
    return roles


def _share(test: Callable[[str], bool], labels: list[str]) -> float:
    return sum(map(test, labels)) / len(labels)


def _names_a_parameter(label: str) -> bool:
    """`Fazenda Boa Chuva` does not."""
    first = " ".join(words(label)[:1])
    said = measure_in(label)
    return bool(said.variable and (not said.rest or variables_in(first))) or is_other_quantity(
        label
    )


def _names_a_statistic(label: str) -> bool:
    """`Caudal máximo` does, and `Médio Doce` does not."""
    said = measure_in(label)
    return bool(statistic_in(label) and (said.variable or all(map(statistic_in, words(said.rest)))))
