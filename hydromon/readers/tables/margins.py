"""Stations named in a table's margin, each only on the first of its rows."""

from dataclasses import replace
from itertools import pairwise

from hydromon.readers.cells.codes import code_in
from hydromon.readers.cells.measures import measure_in, without_measure
from hydromon.readers.cells.numbers import is_number
from hydromon.readers.cells.rows import as_text
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.blocks import Block
from hydromon.readers.tables.headings import is_summary
from hydromon.readers.tables.series_keys import station_column
from hydromon.readers.tables.titles import station_in


def by_margin(
    file: InputFile, block: Block, roles: dict[str, int], years: int
) -> list[tuple[Block, dict[str, int]]]:
    """A block for each `FURNAS (6)` to the left of the years, with the roles that remain."""
    headed = station_column(roles)
    column = years - 1 if headed is None else headed
    unheaded = block.header.at(column) == "" and column not in roles.values()
    if column < 0 or not (unheaded or column == headed):
        return [(block, roles)]
    rows = list(block.rows)
    kept = [
        at for at, row in enumerate(rows) if not any(map(is_summary, row.pick([column, years])))
    ]
    dated = [at for at in kept if any(map(is_number, rows[at].cells[years:]))]
    labels = {
        at: text
        for at in kept
        if dated and at <= dated[-1] and (text := as_text(rows[at].at(column)))
    }
    coded = all(station_in(text)[0] for text in labels.values())
    sparse = len(set(labels.values())) == len(labels) < len(dated)
    stations = (coded or (sparse and len(labels) > 1)) if unheaded else sparse
    if not stations or not labels or dated[0] < min(labels):
        return [(block, roles)]
    rest = {role: at for role, at in roles.items() if at != column}
    starts = [at for before, at in pairwise([-1, *labels]) if labels.get(before) != labels[at]]
    blocks = []
    for start, end in pairwise([*starts, len(rows)]):
        code, name = station_in(labels[start])
        try:
            code = code or code_in(without_measure(labels[start]))
        except BadCellError as error:
            raise file.refusal(error, rows[start].line) from None
        measure = measure_in(labels[start])._replace(rest="").over(block.title.measure)
        title = replace(block.title, code=code, name=name, measure=measure)
        blocks.append((replace(block, rows=block.rows.only(slice(start, end)), title=title), rest))
    return blocks
