"""Mapping pure functions over many stations, so that one's failure stops no other."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass
from itertools import islice
from typing import Generic, Protocol, TypeVar

from hydromon.errors import Failure
from hydromon.messages import Message

Key = TypeVar("Key")
Argument = TypeVar("Argument")
Result = TypeVar("Result")

_QUEUED = 8
"""Tasks for each worker, so that none waits while a batch of results is stored."""


def map_here(
    function: Callable[[Argument], Result], tasks: Iterable[tuple[Key, Argument]]
) -> Iterator[tuple[Key, Result | Failure]]:
    """As `Workers.map`, in this process and with no time limit."""
    for key, task in tasks:
        result: Result | Failure
        try:
            result = function(task)
        except Exception as error:
            result = Failure.of(error)
        yield key, result


class Pool(Protocol):
    """Where tasks run."""

    @property
    def size(self) -> int:
        """How many tasks run at once."""

    def executor(self) -> Executor:
        """Start the workers if they are not running."""

    def stop(self) -> None:
        """End the workers and whatever they are doing."""


@dataclass
class _Attempt(Generic[Key, Argument]):
    key: Key
    task: Argument
    deadline: float = math.inf
    """Set when a worker is free for it."""


@dataclass(frozen=True)
class Workers:
    pool: Pool
    timeout_seconds: float

    def map(
        self, function: Callable[[Argument], Result], tasks: Iterable[tuple[Key, Argument]]
    ) -> Iterator[tuple[Key, Result | Failure]]:
        """Yield each key with its task's result or failure, as they finish.

        Tasks are drawn only a few ahead. One whose worker died is tried again alone,
        twice if need be, so that it fails only if it was itself the cause.
        """
        lost: list[tuple[Key, Argument]] = []
        yield from self._run(function, iter(tasks), self.pool.size * _QUEUED, lost)
        for _ in range(2):
            retried, lost = lost, []
            yield from self._run(function, iter(retried), 1, lost)
        yield from ((key, Failure(Message("its worker process died twice"))) for key, _ in lost)

    def _run(
        self,
        function: Callable[[Argument], Result],
        tasks: Iterator[tuple[Key, Argument]],
        at_once: int,
        lost: list[tuple[Key, Argument]],
    ) -> Iterator[tuple[Key, Result | Failure]]:
        running: dict[Future[Result], _Attempt[Key, Argument]] = {}
        finished: list[tuple[Key, Result | Failure]] = []
        while True:
            # Refill before handing results over, so that workers are busy while they are stored.
            while len(running) < at_once and (pair := next(tasks, None)):
                running[self._submit(function, pair[1])] = _Attempt(*pair)
            yield from finished
            if not running:
                return
            finished = self._collect(running, lost)

    def _submit(self, function: Callable[[Argument], Result], task: Argument) -> Future[Result]:
        try:
            return self.pool.executor().submit(function, task)
        except BrokenExecutor as error:
            broken: Future[Result] = Future()
            broken.set_exception(error)
            return broken

    def _collect(
        self,
        running: dict[Future[Result], _Attempt[Key, Argument]],
        lost: list[tuple[Key, Argument]],
    ) -> list[tuple[Key, Result | Failure]]:
        """Wait for a task to end. A death or a time-out restarts the pool, and loses the rest."""
        for attempt in islice(running.values(), self.pool.size):
            attempt.deadline = min(attempt.deadline, time.monotonic() + self.timeout_seconds)
        patience = min(attempt.deadline for attempt in running.values()) - time.monotonic()
        done, _ = wait(running, max(patience, 0), FIRST_COMPLETED)
        finished: list[tuple[Key, Result | Failure]] = []
        restart = False
        for future, attempt in list(running.items()):
            if future not in done:
                if attempt.deadline <= time.monotonic():
                    finished.append((attempt.key, Failure(self._timed_out)))
                    del running[future]
                    restart = True
            elif future.cancelled() or isinstance(error := future.exception(), BrokenExecutor):
                restart = True
            else:
                finished.append((attempt.key, Failure.of(error) if error else future.result()))
                del running[future]
        if restart:
            self.pool.stop()
            lost.extend((attempt.key, attempt.task) for attempt in running.values())
            running.clear()
        return finished

    @property
    def _timed_out(self) -> Message:
        return Message("timed out after %(seconds)s s", seconds=self.timeout_seconds)
