"""Time the ingest of a logger's 15-minute readings. Name the years, or take 10 and 100."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.measure import empty_home, measure


def write_readings(path: Path, years: int) -> None:
    clock = np.arange(f"{2026 - years}-01-01", "2026-01-01", 15, dtype="datetime64[m]")
    drift = np.cumsum(np.random.default_rng(0).normal(0, 0.002, len(clock)))
    season = np.cos(np.arange(len(clock)) * 2 * np.pi / (96 * 365.25))
    flows = 100 * np.exp(0.6 * season + 0.5 * np.sin(drift))
    with path.open("w") as file:
        file.write("station,date,flow (m3/s)\n")
        for when, flow in zip(clock.tolist(), flows.tolist(), strict=True):
            file.write(f"LOGGER,{when:%Y-%m-%d %H:%M},{flow:.2f}\n")


def own_cost(home: Path, *arguments: object) -> str:
    """CPU time and peak memory of the command's own process, start-up included."""
    command = [sys.executable, "-m", "hydromon", *map(str, arguments)]
    environment = os.environ | {"HYDROMON_HOME": str(home)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The command failed.")
    return f"{usage.ru_utime + usage.ru_stime:.1f} s of CPU, {usage.ru_maxrss / 1024:.0f} MB"


if __name__ == "__main__":
    os.environ["HYDROMON_INGEST__MAX_FILE_MB"] = "200"
    if sys.argv[1:2] == ["write"]:
        sys.exit(write_readings(Path(sys.argv[2]), int(sys.argv[3])))
    for years in sys.argv[1:] or ("10", "100"):
        with empty_home() as first, empty_home() as second:
            path = first / "logger.csv"
            # In a process of its own: a child starts with its parent's peak memory.
            subprocess.run([sys.executable, "-m", __spec__.name, "write", path, years], check=True)
            print(f"{years} years, the command alone:", own_cost(first, "ingest", path))
            measure(f"{years} years, with Postgres", second, "ingest", path)
