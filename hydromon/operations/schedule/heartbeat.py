"""A file that the service touches at each tick, so that a health check needs no database."""

import time
from pathlib import Path

_FILE = ".heartbeat"
_MISSED_TICKS = 3
_GRACE_SECONDS = 10


def beat(home: Path) -> None:
    (home / _FILE).touch()


def stop_beating(home: Path) -> None:
    (home / _FILE).unlink(missing_ok=True)


def is_beating(home: Path, tick_seconds: float) -> bool:
    try:
        age = time.time() - (home / _FILE).stat().st_mtime
    except FileNotFoundError:
        return False
    return age < _MISSED_TICKS * tick_seconds + _GRACE_SECONDS
