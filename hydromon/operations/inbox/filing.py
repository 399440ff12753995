"""Moving a file to `accepted/` or `rejected/`, with its report beside it."""

import os
from bisect import bisect_left
from itertools import count
from pathlib import Path

from hydromon.files import write_atomically
from hydromon.operations.inbox.arrivals import REJECTED

_REPORT = ".report.txt"
_LONGEST_NAME_BYTES = 200


def file_away(inbox: Path, path: Path, folder: str, report: str) -> Path:
    """The move comes last: until then the file is still in the inbox, to be swept again."""
    target = _free_name(inbox / folder / path.relative_to(inbox))
    write_atomically(_report_path(target), f"{report}\n".encode(errors="replace"))
    return path.rename(target)


def rejected_files(inbox: Path) -> dict[Path, str]:
    """Each file that is still in `rejected/`, with its report."""
    reports = sorted((inbox / REJECTED).rglob(f"*{_REPORT}"))
    files = {each.with_name(each.name.removesuffix(_REPORT)): each for each in reports}
    return {
        path: report.read_text("utf-8", errors="replace").strip()
        for path, report in files.items()
        if os.path.lexists(path)
    }


def _report_path(path: Path) -> Path:
    return path.with_name(path.name + _REPORT)


def _free_name(wanted: Path) -> Path:
    """Never another file's name, nor one that a report could take."""
    short = Path(os.fsdecode(os.fsencode(wanted.name)[-_LONGEST_NAME_BYTES:]))

    def numbered(number: int) -> Path:
        return wanted.with_name(
            f"{short.stem}-{number}{short.suffix}" if number > 1 else short.name
        )

    def is_free(number: int) -> bool:
        path = numbered(number)
        return not (path.name.lower().endswith(_REPORT) or os.path.lexists(path))

    # A feed sends one name for years, so the numbers are not tried one by one.
    free = next(2**power for power in count() if is_free(2**power))
    return numbered(bisect_left(range(free), True, free // 2 + 1, key=is_free))
