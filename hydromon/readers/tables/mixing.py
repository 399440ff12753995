"""Rows that share a station and date, and that only a column which was not read tells apart."""

from collections.abc import Collection

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.coded import Indices
from hydromon.readers.cells.dates import looks_like_date
from hydromon.readers.cells.numbers import is_number
from hydromon.readers.cells.rows import Row, Rows, as_text
from hydromon.readers.input_file import InputFile, quoted
from hydromon.readers.tables.headings import is_flag, is_for_remarks
from hydromon.readers.tables.stamped import Stamped, instants
from hydromon.variables import VARIABLES

_SELDOM = 0.05
"""Fewer clashes than this share are corrections, or the hour that a change of clocks repeats."""


def refuse_mixing(
    file: InputFile, header: Row, rows: Rows, read: Collection[int], variable: str, entries: Stamped
) -> None:
    """Look at one series' entries. `read` are the columns of values and dates."""
    earlier, later = _clashes(entries)
    if not len(earlier):
        return
    places = np.unique(np.searchsorted(rows.lines, np.concatenate([earlier, later])))
    clashing = rows.only(places)
    one, other = (np.searchsorted(clashing.lines, lines) for lines in (earlier, later))
    for at in sorted(set(range(int(clashing.widths.max()))) - set(read)):
        heading = as_text(header.at(at))
        if is_flag(heading) or is_for_remarks(heading):
            continue
        labels = clashing.column(at)
        apart = np.flatnonzero(labels.codes[one] != labels.codes[other])
        measured = any(is_number(label) or looks_like_date(label) for label in labels.values)
        if 2 * len(apart) <= len(one) or (measured and _are_many(labels.values, len(one))):
            continue
        first = apart[0]
        cause = Message(
            "column %(label)s tells apart rows of one station and date, such as %(one)s and "
            "%(other)s; keep the rows of one, or head it 'station', 'variable' or 'time'",
            label=quoted(heading) if heading else at + 1,
            one=quoted(labels.values[labels.codes[one[first]]]),
            other=quoted(labels.values[labels.codes[other[first]]]),
        )
        # Samples of one day are meant to be averaged.
        if len(one) < _SELDOM * len(entries) or VARIABLES[variable].aggregation == "samples":
            file.note(cause, int(later[first]))
            return
        raise file.refusal(cause, int(later[first]))


def _are_many(labels: Collection[object], clashes: int) -> bool:
    """As measurements and row numbers are, and the codes of a few kinds are not."""
    return len(labels) > max(3, clashes / 2) and len(labels) > 0.9 * clashes


def _clashes(entries: Stamped) -> tuple[Indices, Indices]:
    """The lines of each two entries that give one moment different values."""
    keys = instants(entries)
    steps = np.diff(keys)
    if (steps > 0).all() or (steps < 0).all():
        return keys[:0], keys[:0]
    order = np.argsort(keys, kind="stable")
    order = order[~np.isnan(entries["value"][order])]
    values, lines = entries["value"][order], entries["line"][order]
    clash = (np.diff(keys[order]) == 0) & (np.diff(values) != 0) & (np.diff(lines) != 0)
    return lines[:-1][clash], lines[1:][clash]
