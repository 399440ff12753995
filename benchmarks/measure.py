"""Running the real command in a throwaway home, and measuring it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from hydromon.pipeline.installation import open_installation


def reference_data() -> Path:
    folder = os.environ.get("HYDROMON_REFERENCE_DATA")
    return Path(folder) if folder else sys.exit("Set HYDROMON_REFERENCE_DATA to the data folder.")


@contextmanager
def empty_home() -> Iterator[Path]:
    os.environ.pop("HYDROMON_DATABASE_URL", None)
    with tempfile.TemporaryDirectory() as folder:
        with open_installation(Path(folder)):
            pass
        yield Path(folder)


def measure(
    label: str,
    home: Path,
    *arguments: object,
    status: int = 0,
    module: str = "hydromon",
) -> float:
    """Given a `label`, print the time, and the peak memory with workers and Postgres."""
    environment = os.environ | {"HYDROMON_HOME": str(home)}
    command = [sys.executable, "-m", module, *map(str, arguments)]
    started, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
        while process.returncode is None:
            peak = max(peak, _memory(process.pid, home))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.5 if time.perf_counter() - started < 10 else 2)
        seconds = time.perf_counter() - started
        if process.returncode != status:
            output.seek(0)
            sys.exit(output.read())
    if label:
        print(f"{label}: {seconds:.1f} s, {peak / 2**20:.0f} MB", flush=True)
    return seconds


def database_megabytes(home: Path) -> float:
    return sum(e.stat().st_size for e in (home / "database" / "data" / "base").rglob("*")) / 2**20


def _memory(command: int, home: Path) -> int:
    """Proportional set sizes, which count once the pages that processes share."""
    roots, total = [command], 0
    with suppress(OSError, IndexError):
        roots.append(int((home / "database" / "data" / "postmaster.pid").read_text().split()[0]))
    for root in roots:
        with suppress(psutil.Error):
            family = [psutil.Process(root), *psutil.Process(root).children(recursive=True)]
            total += sum(member.memory_full_info().pss for member in family)
    return total
