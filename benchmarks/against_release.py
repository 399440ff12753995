"""Time today's commands beside release 1.0's, on ONS's 94 rivers, in a clone with its history.

    python -m benchmarks.against_release [ROUNDS]

Each step runs for one and then the other, so that both meet the same load. Times are elapsed,
with start-up, and the least of the rounds. It fails if a step misses its target.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import pandas as pd

from benchmarks.measure import reference_data
from hydromon.resources import shipped

RELEASE = "a9dbb7d"
TODAY = Path(__file__).parent.parent
# A name, the target if it has one, and the command.
STEPS = (
    ("", None, "db upgrade"),
    ("ingest", 2.5, "ingest record.csv"),
    ("full retrain", 2, "train --month 2019-10"),
    ("", None, "forecast --month 2019-10"),
    ("", None, "ingest 2019-11.csv"),
    ("a month's forecast", 2.5, "forecast --month 2019-11"),
    ("", None, "ingest 2019-12.csv"),
    ("run, with its bulletins", 2, "run --month 2019-12"),
    ("hindcast of 12 origins", 3, "hindcast --from 2018-01 --to 2018-12"),
    ("hindcast of 36 origins", 3, "hindcast --from 2015-01 --to 2017-12"),
    ("status", None, "status"),
)


def command(source: Path, home: Path, line: str) -> float:
    """Each source tree is found as the working folder's package."""
    arguments = [str(home.parent / w) if w.endswith(".csv") else w for w in line.split()]
    environment = os.environ | {"HYDROMON_HOME": str(home)}
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "hydromon", *arguments],
        cwd=source,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode and line != "status":
        sys.exit(done.stderr)
    return time.perf_counter() - started


def prepare(folder: Path) -> dict[str, Path]:
    """The files, and both sources with their code compiled."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=TODAY)
    with tarfile.open(fileobj=io.BytesIO(archive)) as members:
        members.extractall(folder / "release", filter="data")
    rows = pd.read_csv(reference_data() / "series" / "ons.csv", dtype=str)
    rows[rows["month"] <= "2019-10"].to_csv(folder / "record.csv", index=False)
    for month in ("2019-11", "2019-12"):
        rows[rows["month"] == month].to_csv(folder / f"{month}.csv", index=False)
    (folder / "demo.csv").write_bytes((shipped("data") / "ana.csv").read_bytes())
    sources = {"1.0": folder / "release", "today": TODAY}
    for name, source in sources.items():
        for line in ("ingest demo.csv", "run --month 2011-12"):
            command(source, folder / f"warm-{name}", line)
    return sources


def main(rounds: int = 1) -> None:
    for name in ("HYDROMON_DATABASE_URL", "PYTHONDONTWRITEBYTECODE"):
        os.environ.pop(name, None)
    times: dict[str, dict[str, list[float]]] = {}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        sources = prepare(folder)
        for number in range(rounds):
            for step, _, line in STEPS:
                for name, source in sources.items():
                    seconds = command(source, folder / f"home-{name}-{number}", line)
                    times.setdefault(step, {}).setdefault(name, []).append(seconds)
    missed = []
    for step, target, _ in filter(lambda each: each[0], STEPS):
        old, new = (min(times[step][name]) for name in sources)
        wanted = f" (target {target})" if target else ""
        print(f"{step}: {old:.2f} s in 1.0, {new:.2f} s today, {old / new:.2f} times{wanted}")
        missed += [step] if target and old / new < target else []
    if missed:
        sys.exit(f"Short of the target: {', '.join(missed)}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
