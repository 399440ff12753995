"""Progress: a bar on a terminal, and plain log lines anywhere else."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich import progress as rich
from rich.console import Console

if TYPE_CHECKING:
    from hydromon.pipeline.work import Progress

_LOG_EVERY_SECONDS = 10

log = logging.getLogger(__name__)


@contextmanager
def showing_progress() -> Iterator["Progress"]:
    if not sys.stderr.isatty():
        yield _LogLines()
        return
    bar = _Bar()
    try:
        yield bar
    finally:
        bar.clear()


class _Bar:
    """Drawn only while a phase runs, so that results print cleanly between phases."""

    def __init__(self) -> None:
        self._display: rich.Progress | None = None

    def __call__(self, phase: str, done: int, total: int) -> None:
        if done == 0:
            self.clear()
            self._display = rich.Progress(
                "{task.description}",
                rich.BarColumn(),
                rich.MofNCompleteColumn(),
                rich.TimeElapsedColumn(),
                console=Console(stderr=True),
                redirect_stdout=False,
                transient=total == 1,
            )
            self._display.add_task(f"{phase:<12}", total=total)
            self._display.start()
        if self._display:
            self._display.update(self._display.task_ids[0], completed=done)
        if done == total:
            self.clear()

    def clear(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None


class _LogLines:
    def __init__(self) -> None:
        self._last = 0.0

    def __call__(self, phase: str, done: int, total: int) -> None:
        if done == 0:
            self._last = time.monotonic()
        elif 1 < total == done or time.monotonic() - self._last > _LOG_EVERY_SECONDS:
            self._last = time.monotonic()
            log.info("%s: %d of %d", phase, done, total)
