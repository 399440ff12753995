"""Workbooks (xlsx, xls, ods), as a grid for each sheet."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from hydromon.messages import Message
from hydromon.readers.cells.grid import MAX_CELLS, Cell, Grid, Row, split
from hydromon.readers.cells.text import tidy
from hydromon.readers.containers.archives import is_zip
from hydromon.readers.input_file import InputFile
from hydromon.readers.results import Remark

_MAX_MEMORY = 1536 * 1024 * 1024
_MAX_SECONDS = 120
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_WORKER = Path(__file__).with_name("workbook_worker.py")


def is_office_file(content: bytes) -> bool:
    """Of a file that `Unzipper` has left whole."""
    return is_zip(content) or content.startswith(_OLD_OFFICE)


def sheets_in(content: bytes, file: InputFile) -> list[Grid]:
    """The visible sheets that have something in them; hidden ones are listed as skipped."""
    grids = []
    for name, visible, rows in _opened(content, file):
        if not visible:
            file.parsed.skipped.append(Remark(file.sheet(name), None, Message("it is hidden")))
        elif grid := _grid(name, rows, file):
            grids.append(grid)
    if not grids:
        raise file.nothing(Message("this workbook has no values on its visible sheets"))
    return grids


def _opened(
    content: bytes, file: InputFile
) -> list[tuple[str, bool, list[tuple[int, list[Cell]]]]]:
    """Open it in a process of its own: a few bytes can ask for more memory than there is."""
    command = [sys.executable, "-P", str(_WORKER), str(MAX_CELLS), str(_MAX_MEMORY)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_MAX_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        cause = Message(
            "the workbook did not open in %(most)s s; save it as CSV",
            most=_MAX_SECONDS,
        )
        raise file.over_limit(cause) from None
    answer: Any = json.loads(done.stdout) if done.returncode == 0 else "too large"
    if answer == "too large":
        raise file.over_limit(
            Message(
                "the workbook is damaged, or its sheets span over %(most)s cells; copy the table "
                "to a new one, or save it as CSV",
                most=f"{MAX_CELLS:,}",
            )
        )
    if answer == "locked":
        raise file.refusal(Message("the workbook needs a password; save it without one"))
    if answer == "unreadable":
        marks = (b"xl/workbook", b"opendocument.spreadsheet", "Workbook".encode("utf-16-le"))
        if any(mark in content for mark in marks):
            raise file.refusal(
                Message("the workbook is damaged or far too large; save its table as CSV")
            )
        raise file.nothing(Message("this is a document, or a damaged workbook"))
    return list(answer)


def _grid(name: str, rows: list[tuple[int, list[Cell]]], file: InputFile) -> Grid | None:
    tidied = (Row(line, [_tidy(cell) for cell in cells]) for line, cells in rows)
    kept = [row for row in tidied if any(cell != "" for cell in row.cells)]
    if not kept:
        return None
    if all(len(row.cells) == 1 for row in kept):
        # A CSV opened with the wrong separator has each line in one cell.
        lines = {row.line: row.text().replace("\n", " ") for row in kept}
        grid = split("\n".join(lines.get(at + 1, "") for at in range(kept[-1].line)), file)
        return Grid(grid.rows, grid.separator, name)
    return Grid(kept, None, name)


def _tidy(cell: Cell) -> Cell:
    return tidy(cell).strip() if isinstance(cell, str) else cell
