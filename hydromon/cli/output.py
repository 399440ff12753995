"""Showing results on standard output."""

import math
import sys
from collections.abc import Iterable, Sequence
from datetime import date, datetime

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_UNLIMITED_WIDTH = 10_000


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    listed = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, title in enumerate(header):
        numeric = any(isinstance(row[position], int | float) for row in listed)
        table.add_column(title, justify="right" if numeric else "left", overflow="fold")
    for row in listed:
        # As Text, so that a name in square brackets is not taken for markup.
        table.add_row(*(Text(as_text(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else _UNLIMITED_WIDTH).print(table)


def show_facts(facts: Iterable[tuple[str, object]]) -> None:
    """A label and a value a line, leaving out those with no value."""
    shown = [(label, as_text(value)) for label, value in facts if value is not None]
    width = max((len(label) for label, _ in shown), default=0)
    for label, value in shown:
        print(f"{label:<{width}}  {value}")


def as_text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return "" if math.isnan(value) else f"{value:.10g}"
        case datetime():
            return value.isoformat(" ", "seconds")
        case date():
            return f"{value:%Y-%m}"
        case _:
            return str(value)
