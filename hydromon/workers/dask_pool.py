"""Workers on a Dask cluster."""

import faulthandler
import sys
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import TYPE_CHECKING, Any, TypeVar

from hydromon import __version__
from hydromon.errors import HydromonError
from hydromon.messages import Message
from hydromon.workers.process_pool import use_one_thread

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")

_CONNECT_SECONDS = 30
_GRACE_SECONDS = 5


class DaskPool(Executor):
    def __init__(self, address: str, timeout_seconds: float) -> None:
        self._address = address
        self._timeout_seconds = timeout_seconds
        self._client: Client | None = None

    @property
    def size(self) -> int:
        return max(1, sum(self._connected().nthreads().values()))

    def executor(self) -> Executor:
        return self

    def submit(self, function: Callable[..., T], /, *arguments: Any, **_: Any) -> Future[T]:
        limit = self._timeout_seconds + _GRACE_SECONDS
        cluster = self._connected().get_executor(pure=False)
        future: Future[T] = cluster.submit(_on_worker, __version__, limit, function, *arguments)
        return future

    def stop(self) -> None:
        """Leaving the cluster cancels our tasks, and no one else's."""
        if self._client is not None:
            self._client.close()
            self._client = None

    def _connected(self) -> "Client":
        if self._client is None:
            try:
                from distributed import Client
            except ImportError:
                raise HydromonError(
                    Message("a Dask address is set: install hydromon[dask]")
                ) from None
            try:
                self._client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
                self._client.wait_for_workers(1, _CONNECT_SECONDS)
            except (OSError, ValueError) as error:
                self.stop()
                raise HydromonError(
                    Message(
                        "no Dask workers at %(address)s: %(error)s",
                        address=self._address,
                        error=error,
                    )
                ) from None
        return self._client


def _on_worker(version: str, limit: float, function: Callable[..., T], *arguments: Any) -> T:
    if version != __version__:
        raise HydromonError(
            Message(
                "a Dask worker has hydromon %(version)s, not %(ours)s",
                version=__version__,
                ours=version,
            )
        )
    use_one_thread()
    # Dask cannot interrupt a task. A hung one ends its process, which the nanny then replaces.
    faulthandler.dump_traceback_later(limit, exit=True, file=sys.__stderr__ or sys.stderr)
    try:
        return function(*arguments)
    finally:
        faulthandler.cancel_dump_traceback_later()
