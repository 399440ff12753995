"""Finding the files in the inbox that have finished arriving."""

import fcntl
import os
import signal
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from stat import S_ISREG

ACCEPTED, REJECTED = "accepted", "rejected"
OPTIONS_FILE = "options.toml"

_PARTIAL = (".part", ".partial", ".filepart", ".crdownload", ".download", ".opdownload", ".tmp")
_NOT_DATA = (OPTIONS_FILE, "thumbs.db", "desktop.ini", "lost+found", "__macosx")
_LONGEST_STALL_SECONDS = 600


@dataclass(frozen=True, order=True)
class Arrival:
    """A file as it was when seen. They sort by age, so that a correction comes last."""

    modified_ns: int
    path: Path
    size: int
    touched_ns: int
    """Unlike `modified_ns`, no copying program can set it back."""
    plain: bool

    @staticmethod
    def at(path: Path) -> "Arrival | None":
        try:
            stat = path.lstat()
        except FileNotFoundError:
            return None
        plain = S_ISREG(stat.st_mode)
        return Arrival(stat.st_mtime_ns, path, stat.st_size, stat.st_ctime_ns, plain)

    @property
    def unchanged(self) -> bool:
        return self == Arrival.at(self.path)

    @property
    def still_for(self) -> float:
        return time.time() - self.touched_ns / 1e9


def arrivals(inbox: Path, settle_seconds: float) -> list[Arrival]:
    """A file that changed a moment ago is watched until it has been still for `settle_seconds`."""
    seen = sorted(each for path in _files(inbox, top=True) if (each := Arrival.at(path)))
    stillest = min((each.still_for for each in seen), default=settle_seconds)
    time.sleep(min(max(settle_seconds - stillest, 0), settle_seconds))
    return [each for each in seen if each.unchanged and not _is_being_written(each)]


def _files(folder: Path, *, top: bool = False) -> Iterator[Path]:
    names = {path.name for path in folder.iterdir()} if folder.is_dir() else set()
    for name in names - ({ACCEPTED, REJECTED} if top else set()):
        # Browsers keep an empty file under the final name while they download beside it.
        if _is_ignored(name) or any(name + suffix in names for suffix in _PARTIAL):
            continue
        path = folder / name
        yield from _files(path) if path.is_dir() and not path.is_symlink() else [path]


def _is_ignored(name: str) -> bool:
    name = name.lower()
    return name.startswith((".", "~$")) or name.endswith((*_PARTIAL, "~")) or name in _NOT_DATA


def _is_being_written(arrival: Arrival) -> bool:
    """Catch a copy that has stalled: Linux gives no lease on a file that is open for writing.

    Network folders may never give one, so a refusal counts only for a while.
    """
    if sys.platform != "linux" or not arrival.plain or arrival.still_for > _LONGEST_STALL_SECONDS:
        return False
    try:
        descriptor = os.open(arrival.path, os.O_RDONLY | os.O_NONBLOCK)
        try:
            # A writer that turns up during the lease would otherwise send a fatal signal.
            fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        finally:
            os.close(descriptor)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False
