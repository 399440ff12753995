"""Long work, done in the background while its page shows how far it is.

Tasks live in this process. What must outlast it, the steps themselves keep in the database.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime

from hydromon.errors import HydromonError, InputError, NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.work import Work, start_work

_MOST_RUNNING = 3
_MOST_KEPT = 10
_KEPT_SECONDS = 3600
# Work that ends this soon needs no progress bar.
_QUICK_SECONDS = 1.0

log = logging.getLogger(__name__)


@dataclass
class ConsoleTask:
    kind: str
    """It names the template that shows the result."""
    subject: str
    owner: str
    given: object = None
    """What the next step needs, such as a file that awaits confirmation."""
    then: str | None = None
    """A page that shows the result, if it has no template of its own."""
    notice: str | None = None
    """For that page to show."""
    id: str = field(default_factory=lambda: secrets.token_hex(12))
    progress: tuple[str, int, int] = ("", 0, 0)
    result: object = None
    error: HydromonError | None = None
    ended: float | None = None
    seen: bool = False
    """Whether its owner has been shown how it ended."""

    @property
    def url(self) -> str:
        return f"/tasks/{self.id}"

    def advance(self, phase: str, done: int, total: int) -> None:
        self.progress = phase, done, total


class ConsoleTasks:
    def __init__(self, installation: Callable[[], Installation]) -> None:
        """It is asked for at each task, since an admin may change the settings."""
        self._installation = installation
        self._tasks: list[ConsoleTask] = []
        self._lock = threading.Lock()

    def start(self, task: ConsoleTask, step: Callable[[Work], object]) -> ConsoleTask:
        with self._lock:
            if sum(each.ended is None for each in self.unseen(task.owner)) >= _MOST_RUNNING:
                raise InputError(Message("you have several jobs running: wait for one to end"))
            self._tasks = [*self._worth_keeping(task.owner), task]
        # A daemon, so that the server can stop: each step is safe to cut short and repeat.
        thread = threading.Thread(target=self._run, args=(task, step), daemon=True)
        thread.start()
        thread.join(_QUICK_SECONDS)
        return task

    def find(self, owner: str, key: str) -> ConsoleTask:
        for task in self._tasks:
            if (task.owner, task.id) == (owner, key):
                return task
        raise NotFoundError(Message("this page has expired: the job history shows what was done"))

    def unseen(self, owner: str) -> list[ConsoleTask]:
        return [task for task in self._tasks if task.owner == owner and not task.seen]

    def _worth_keeping(self, owner: str) -> list[ConsoleTask]:
        surplus = {task.id for task in [t for t in self._tasks if t.owner == owner][:-_MOST_KEPT]}
        oldest = time.monotonic() - _KEPT_SECONDS
        return [
            task
            for task in self._tasks
            if task.ended is None or (task.ended > oldest and task.id not in surplus)
        ]

    def _run(self, task: ConsoleTask, step: Callable[[Work], object]) -> None:
        try:
            with start_work(
                self._installation(), task.owner, datetime.now(UTC), task.advance
            ) as work:
                task.result = step(work)
        except HydromonError as error:
            task.error = error
        except Exception:
            log.exception("The %s of %s failed.", task.kind, task.subject)
            task.error = HydromonError(
                Message("Something went wrong. The server's log has the details.")
            )
        finally:
            task.ended = time.monotonic()
