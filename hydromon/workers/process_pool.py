"""Worker processes on this machine."""

import atexit
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from multiprocessing import forkserver
from typing import Any, cast

from threadpoolctl import threadpool_limits

# No worker is a fork of this process, which would inherit its connections and file locks. On Linux
# they are forks of a clean one that has loaded the models, and so start at once and share memory.
_FORKS_SAFELY = sys.platform == "linux"
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
# Or glibc hands each large array back to the system, and asks for it again.
_KEEP_FREED_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**24), "MALLOC_TRIM_THRESHOLD_": str(2**25)}
_PRELOADED = "hydromon.pipeline.forecasting.preloaded"


class ProcessPool:
    def __init__(self, size: int | None = None) -> None:
        self.size = size or _cores()
        self._executor: ProcessPoolExecutor | None = None

    def executor(self) -> Executor:
        if self._executor is None:
            warm_up()
            context = multiprocessing.get_context("forkserver" if _FORKS_SAFELY else "spawn")
            self._executor = ProcessPoolExecutor(self.size, context, _prepare_worker)
        return self._executor

    def stop(self) -> None:
        if self._executor is not None:
            # Before Python 3.14 there is no public way to end a worker that hangs.
            for process in list(self._executor._processes.values()):
                process.kill()
            self._executor.shutdown(cancel_futures=True)
            self._executor = None


@cache
def warm_up() -> None:
    """Start loading what workers need, on another core. It returns at once."""
    if not _FORKS_SAFELY:
        return
    # The fork server is to find the very modules that this process does.
    path = {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"}
    settings = _ONE_THREAD | _KEEP_FREED_MEMORY | path
    before = dict(os.environ)
    os.environ.update(settings)
    try:
        forkserver.set_forkserver_preload([_PRELOADED])
        forkserver.ensure_running()
    finally:
        for name in settings.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)
    atexit.register(_end_fork_server)


def is_warm() -> bool:
    return _FORKS_SAFELY and bool(warm_up.cache_info().currsize)


def _end_fork_server() -> None:
    """It would end by itself, but only once it had loaded everything."""
    with suppress(ProcessLookupError):
        os.kill(cast(Any, forkserver)._forkserver._forkserver_pid, signal.SIGKILL)


def use_one_thread() -> None:
    """Workers already fill the cores, and one BLAS thread gives the same sums everywhere."""
    os.environ.update(_ONE_THREAD)
    threadpool_limits(1)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _prepare_worker() -> None:
    # Ctrl-C is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    use_one_thread()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
