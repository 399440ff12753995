"""Does a month cost more as forecasts pile up? `python -m benchmarks.ageing`, on ONS's 94 rivers.

Two homes have the same record, and one year of forecasts or ten. Each then does the same months.
"""

import statistics
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from benchmarks.measure import database_megabytes, empty_home, measure, reference_data
from hydromon.pipeline.installation import open_installation
from hydromon.store.sql import execute, scalar

FIRST_ORIGINS = {"one year": "2018-07", "ten years": "2009-07"}
LAST_ORIGIN = "2019-06"
# The first only trains, so that the others are ordinary.
MONTHS = ("2019-07", "2019-08", "2019-09", "2019-10", "2019-11", "2019-12")


def ingest(home: Path, rows: pd.DataFrame) -> None:
    file = home / f"{time.time_ns()}.csv"
    rows.to_csv(file, index=False)
    measure("", home, "ingest", file)


def rows_read(home: Path) -> int:
    """By Postgres, so far. Unlike time, it does not depend on the machine's load."""
    with open_installation(home) as installation, installation.database.transaction() as connection:
        execute(connection, "ANALYZE")
        counted = "seq_tup_read + coalesce(idx_tup_fetch, 0)"
        return int(scalar(connection, f"SELECT sum({counted}) FROM pg_stat_user_tables"))


def main() -> None:
    rows = pd.read_csv(reference_data() / "series" / "ons.csv", dtype=str)
    costs = defaultdict(list)
    with ExitStack() as stack:
        homes = {age: stack.enter_context(empty_home()) for age in FIRST_ORIGINS}
        for age, home in homes.items():
            ingest(home, rows[rows["month"] <= LAST_ORIGIN])
            span = ("--from", FIRST_ORIGINS[age], "--to", LAST_ORIGIN)
            measure(f"hindcast, {age}", home, "hindcast", *span)
            print(f"  database: {database_megabytes(home):.0f} MB")
            measure(f"audit, {age}", home, "audit")
        for month in MONTHS:
            for age, home in homes.items():
                ingest(home, rows[rows["month"] == month])
                for step in ("forecast", "bulletin"):
                    before = rows_read(home)
                    seconds = measure("", home, step, "--month", month)
                    costs[step, age].append((seconds, rows_read(home) - before))
    for (step, age), found in sorted(costs.items()):
        seconds, read = map(statistics.median, zip(*found[1:], strict=True))
        print(f"{step} after {age}: {seconds:.1f} s, {read:,.0f} rows read")


if __name__ == "__main__":
    main()
