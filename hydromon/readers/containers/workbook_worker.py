"""A program: a workbook on standard input, its sheets as JSON on standard output.

It imports nothing of the package, so that it starts quickly.
"""

import contextlib
import io
import json
import sys

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)


def _cell(value: object) -> str | float:
    """A number as a float; all else, dates too, as text."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value)


def _rows(sheet: CalamineSheet) -> list[tuple[int, list[str | float]]]:
    rows = []
    top = sheet.start[0] if sheet.start else 0
    for line, row in enumerate(sheet.to_python(), top + 1):
        while row and row[-1] == "":
            row.pop()
        if row:
            rows.append((line, [_cell(value) for value in row]))
    return rows


def _sheets(content: bytes, cells_left: int) -> object:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets: list[object] = []
    for about in workbook.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible:
            sheets.append((about.name, False, []))
        elif about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            cells_left -= sheet.height * sheet.width
            if cells_left < 0:
                return "too large"
            sheets.append((about.name, True, _rows(sheet)))
    return sheets


def main(max_cells: int, max_memory: int) -> None:
    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, max_memory)):
            # Not every system allows it, and the limit may be lower already.
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(limit, (most, most))
    try:
        answer = _sheets(sys.stdin.buffer.read(), max_cells)
    except PasswordError:
        answer = "locked"
    except (CalamineError, OSError):
        answer = "unreadable"
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
