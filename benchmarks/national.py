"""The scheduler's work on a national network: `python -m benchmarks.national [STATIONS]`.

Each line is one pass of the scheduler, at a made-up time, with the jobs named. Memory is that of
the scheduler, its workers and Postgres together. It fails if a target is missed.
"""

import sys
from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd

from benchmarks.console import median_ms, serving
from benchmarks.made_network import code_of, seed, telemetry
from benchmarks.measure import database_megabytes, empty_home, measure
from hydromon.operations.backup import back_up
from hydromon.pipeline.installation import open_installation

PAGE_MS = 300
PAGES = (
    *("/", "/?map=ahead", "/?q=sao+joao+7", "/?order=flags&basin=Basin+3"),
    f"/station?code={code_of(7)}",
    f"/station/detail?code={code_of(7)}&grain=days&from=2021-01",
    f"/station/detail?code={code_of(7)}&grain=readings&from=2021-11",
)
MOST_BACKED_UP = 300
# A name, its target in seconds, the day of the pass, its jobs, and how the day before's data came.
STEPS = (
    ("first check", None, "2021-11-30", "check", None),
    ("full retrain", 900, "2021-11-30", "train", None),
    ("first forecast", None, "2021-11-30", "forecast verify", None),
    ("telemetry that changes every month's mean", 120, "2021-12-01", "inbox", "one file"),
    ("the check after it", None, "2021-12-01", "check", None),
    ("a month forecast and verified", 300, "2021-12-01", "train forecast verify", None),
    ("its bulletin, in two languages", None, "2021-12-01", "bulletin", None),
    ("telemetry in one file", 120, "2021-12-02", "inbox check", "one file"),
    ("telemetry in a file a station", 120, "2021-12-03", "inbox check", "many files"),
    (
        "the other jobs on such a day",
        None,
        "2021-12-03",
        "train forecast verify bulletin alerts",
        None,
    ),
    ("a forecast that sees those days", None, "2021-12-10", "forecast", None),
)


def deliver(home: Path, stations: int, day: date, how: str) -> None:
    tables = list(telemetry(stations, day))
    for number, table in enumerate([pd.concat(tables)] if how == "one file" else tables):
        table.to_csv(home / "inbox" / f"{day}-{number}.csv", index=False)


def run_step(home: Path, stations: int, name: str, day: str, jobs: str, how: str | None) -> float:
    if how:
        deliver(home, stations, date.fromisoformat(day) - pd.Timedelta(days=1), how)
    seconds = measure(name, home, day, *jobs.split(), module="benchmarks.one_pass")
    sizes = f"  database: {database_megabytes(home):.1f} MB"
    print(
        sizes + (f", backup: {backup_megabytes(home):.1f} MB" if stations <= MOST_BACKED_UP else "")
    )
    return seconds


def backup_megabytes(home: Path) -> float:
    with open_installation(home) as installation:
        return back_up(installation, datetime.now(UTC), home / "backup.zip").stat().st_size / 2**20


def prepare(home: Path, stations: int) -> None:
    seed(home, stations)
    settings = '[schedule]\nsettle_seconds = 0\n[mail]\nhost = "127.0.0.1"\n'
    settings += 'sender = "a@example.org"\noperators = ["b@example.org"]\n'
    (home / "hydromon.toml").write_text(settings)


def slow_pages(home: Path) -> list[str]:
    with serving(home) as client:
        return [page for page in PAGES if median_ms(client, page) > PAGE_MS]


def main(stations: int = 3000) -> None:
    with empty_home() as home:
        prepare(home, stations)
        missed = [
            name
            for name, target, *step in STEPS
            if run_step(home, stations, name, *step) > (target or float("inf"))
        ]
        missed += slow_pages(home)
    if missed:
        sys.exit(f"Short of the target: {', '.join(missed)}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
