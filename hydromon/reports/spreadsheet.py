"""CSV in which users' text stays text when a spreadsheet opens it."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_lines(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """Yield the header, then each row, as a line ending in a newline.

    Pass numbers as numbers: the text "-5" gets an apostrophe, the number -5 does not.
    None and NaN are empty cells.
    """
    buffer = io.StringIO()
    # The writer quotes a carriage return only if its own line ending has one.
    writer = csv.writer(buffer, lineterminator="\r\n")
    for row in chain([header], rows):
        writer.writerow(map(_cell, row))
        yield buffer.getvalue()[:-2] + "\n"
        buffer.seek(0)
        buffer.truncate()


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    output = io.BytesIO()
    output.writelines(map(str.encode, csv_lines(header, rows)))
    return output.getvalue()


def unguarded(text: str) -> str:
    """A cell of ours as it was before it got any apostrophe."""
    return text[1:] if text.startswith("'") and text[1:].startswith(_FORMULA_STARTS) else text


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    return value
