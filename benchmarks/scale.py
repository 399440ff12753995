"""Time a made-up network of 80-year records: `python -m benchmarks.scale 100 1000`."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.measure import empty_home, measure

MONTHS = pd.period_range("1941-01", "2021-01", freq="M")
BASIN_SIZE = 20


def network(stations: int) -> pd.DataFrame:
    """Seasonal, persistent flows that move together within a basin, with 2% of months missing."""
    random = np.random.default_rng(0)
    basin = np.arange(stations) // BASIN_SIZE
    shared = random.normal(size=(len(MONTHS), basin[-1] + 1))[:, basin]
    shocks = 0.25 * shared + 0.12 * random.normal(size=shared.shape)
    anomalies = lfilter([1], [1, -0.55], shocks, axis=0) + lfilter(
        [0.1], [1, -0.95], shocks, axis=0
    )
    season = np.cos(2 * np.pi * (np.asarray(MONTHS.month)[:, None] + basin) / 12)
    flows = np.exp(
        random.uniform(2, 8, stations) + random.uniform(0.3, 1, stations) * season + anomalies
    )
    flows[:-2][random.random(flows[:-2].shape) < 0.02] = np.nan
    codes = [str(10_000_000 + number) for number in range(stations)]
    return pd.DataFrame(flows.round(3), MONTHS.rename("month"), codes)


def run(stations: int, home: Path) -> None:
    flows = network(stations)
    flows.iloc[:-1].to_csv(home / "record.csv")
    flows.iloc[-1:].to_csv(home / "month.csv")
    for label, *arguments in (
        ("ingest 80 years", "ingest", home / "record.csv", "--decimal", "point"),
        ("full retrain", "train", "--month", "2020-12"),
        ("first forecast", "forecast", "--month", "2020-12"),
        ("ingest a month", "ingest", home / "month.csv", "--decimal", "point"),
        ("ordinary month: forecast and verify", "forecast", "--month", "2021-01"),
        ("bulletin, in two languages", "bulletin", "--month", "2021-01"),
    ):
        measure(f"{stations} stations, {label}", home, *arguments, statements=True)
    size = sum(path.stat().st_size for path in (home / "database" / "data" / "base").rglob("*"))
    print(f"{stations} stations, database: {size / 2**20:.0f} MB")


if __name__ == "__main__":
    for count in sys.argv[1:] or ("100", "1000"):
        with empty_home() as folder:
            run(int(count), folder)
