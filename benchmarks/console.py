"""Timing the console's pages, from a real server."""

import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

import httpx

from hydromon.accounts.credentials import new_secret
from hydromon.accounts.logins import log_in
from hydromon.accounts.users import add_user
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.work import start_work

REQUESTS = 20


@contextmanager
def serving(home: Path) -> Iterator[httpx.Client]:
    """A client that is logged in."""
    cookies = {"hydromon_session": _new_session(home)}
    command = [sys.executable, "-m", "hydromon", "serve", "--port", "0"]
    environment = os.environ | {"HYDROMON_HOME": str(home)}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://\S+", server.stderr.readline())[0]
            with httpx.Client(
                base_url=address, cookies=cookies, timeout=60, trust_env=False
            ) as client:
                yield client
        finally:
            server.terminate()


def _new_session(home: Path) -> str:
    now, name, password = datetime.now(UTC), f"bench{time.time_ns()}", new_secret()
    with open_installation(home) as installation, start_work(installation, "bench", now) as work:
        add_user(work, name, "operator", password)
        return log_in(installation, name, password, "", now)


def median_ms(client: httpx.Client, path: str) -> float:
    times = []
    for _ in range(REQUESTS):
        started = time.perf_counter()
        client.get(path).raise_for_status()
        times.append(1000 * (time.perf_counter() - started))
    median = statistics.median(times)
    print(f"{path}: median {median:.0f} ms, slowest {max(times):.0f} ms", flush=True)
    return median
