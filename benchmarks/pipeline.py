"""Time the main commands on real data. Name some of demo, ingest, hindcast and bulletin."""

import calendar
import os
import random
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import empty_home, measure, reference_data
from hydromon.resources import shipped


def demo() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = f"{folder}/compiled"
        measure("demo, with no database and nothing compiled", Path(folder, "home"), "demo")
        del os.environ["NUMBA_CACHE_DIR"]


def ingest() -> None:
    with empty_home() as home:
        workbook = reference_data() / "files" / "spreadsheet" / "ONS_monthly_flow.xlsx"
        measure("ONS workbook, 152 stations", home, "ingest", workbook, "--variable", "flow")
    for label, stations, years in (
        ("start-up", 1, 1),
        ("80 years", 1, 80),
        ("10 x 80 years", 10, 80),
    ):
        with empty_home() as home:
            (home / "flows.csv").write_text(_hidroweb(stations, years))
            measure(f"HidroWeb daily flows, {label}", home, "ingest", home / "flows.csv")


def hindcast() -> None:
    with empty_home() as home:
        measure("ten rivers, ingest", home, "ingest", shipped("data") / "ana.csv")
        measure("ten rivers, 120 origins", home, "hindcast", "--from", "2002-01", "--to", "2011-12")
        measure("their audit, as PDF", home, "audit", "--format", "pdf")


def bulletin() -> None:
    with empty_home() as home:
        measure("94 stations, ingest", home, "ingest", reference_data() / "series" / "ons.csv")
        measure(
            "94 stations, first run: train, forecast, publish", home, "run", "--month", "2019-11"
        )
        measure("94 stations, next month's run", home, "run", "--month", "2019-12")


def _hidroweb(stations: int, years: int) -> str:
    draw = random.Random(0)
    days = [f"Vazao{day:02}" for day in range(1, 32)]
    rows = [["EstacaoCodigo", "NivelConsistencia", "Data", *days, *(f"{d}Status" for d in days)]]
    for station in range(10_000_000, 10_000_000 + stations):
        for index in range(years * 12):
            year, month = 2020 - index // 12, index % 12 + 1
            length, level = calendar.monthrange(year, month)[1], draw.uniform(50, 100) + 10 * month
            flows = [
                f"{level * draw.uniform(0.8, 1.2):.2f}".replace(".", ",") for _ in range(length)
            ]
            blank = [""] * (31 - length)
            start = [str(station), "2", f"01/{month:02}/{year}"]
            rows.append([*start, *flows, *blank, *["1"] * length, *blank])
    return "\n".join(map(";".join, rows))


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (demo, ingest, hindcast, bulletin)}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
