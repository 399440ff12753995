"""What a step needs besides its own arguments: where it runs, for whom, when and with what."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TYPE_CHECKING, TypeVar

from hydromon.pipeline.installation import Installation
from hydromon.settings import Settings
from hydromon.store.assessments import Check
from hydromon.store.changes import Author
from hydromon.store.database import Database
from hydromon.text import printable
from hydromon.workers.dask_pool import DaskPool
from hydromon.workers.mapping import Workers
from hydromon.workers.process_pool import ProcessPool

if TYPE_CHECKING:
    from hydromon.store.network import Network

T = TypeVar("T")
Progress = Callable[[str, int, int], None]
"""Told the phase, how many of its items are done, and how many there are."""


def no_progress(phase: str, done: int, total: int) -> None:
    pass


@dataclass(frozen=True)
class Work:
    installation: Installation
    author: Author
    workers: Workers
    progress: Progress = no_progress
    cluster: Workers | None = None
    networks: dict[str, "Network"] = field(default_factory=dict)
    """Each variable's network as last read, so that a batch of files reads it once."""
    checks: dict[int, Check | None] = field(default_factory=dict)
    """Each series' last one, by its id."""

    @property
    def settings(self) -> Settings:
        return self.installation.settings

    @property
    def database(self) -> Database:
        return self.installation.database

    @property
    def trainers(self) -> Workers:
        """Only models go to a cluster: documents need the templates in this machine's home."""
        return self.cluster or self.workers

    @property
    def now(self) -> datetime:
        return self.author.now

    @property
    def today(self) -> date:
        return self.installation.local(self.now).date()

    @property
    def this_month(self) -> date:
        return self.installation.month_at(self.now)

    def track(self, phase: str, items: Iterable[T], total: int) -> Iterator[T]:
        if total:
            self.progress(phase, 0, total)
        for done, item in enumerate(items, 1):
            yield item
            self.progress(phase, done, total)


@contextmanager
def start_work(
    installation: Installation, who: str, now: datetime, progress: Progress = no_progress
) -> Iterator[Work]:
    """Workers start when a step first needs them, and end with the block."""
    settings = installation.settings.workers
    author = Author(printable(who), now)
    seconds, address = settings.timeout_seconds, settings.dask_address
    workers = Workers(ProcessPool(settings.count), seconds)
    cluster = Workers(DaskPool(address, seconds), seconds) if address else None
    try:
        yield Work(installation, author, workers, progress, cluster)
    finally:
        workers.pool.stop()
        if cluster:
            cluster.pool.stop()
