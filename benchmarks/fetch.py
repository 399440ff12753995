"""Time `fetch` against local stand-ins, at the size of the real files. Name `ons`, `ana` or both.

ONS's days are drawn between the monthly flows of series/ons.csv, moved on to end today. ANA's are
those of daily/br, moved likewise, with the last five months as 15-minute telemetry.
"""

import sys
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import empty_home, measure, reference_data
from hydromon.pipeline.installation import open_installation
from hydromon.store.sql import scalar
from tests.support.ana_server import AnaServer, river_gauge
from tests.support.open_servers import ONS_HEADER, OnsServer

TODAY = datetime.now(UTC).date() - timedelta(1)
RESERVOIRS, GAUGES = 160, 10


class FullSizeOns(OnsServer):
    def __init__(self) -> None:
        super().__init__()
        folder = reference_data() / "series"
        months = pd.read_csv(folder / "ons.csv").pivot(index="month", columns="station")["value"]
        months.index = pd.to_datetime(months.index) + pd.DateOffset(
            years=TODAY.year - 2018, days=14
        )
        days = np.log(months.clip(lower=1)).resample("D").interpolate()["2000":]
        days = days.iloc[:, np.arange(RESERVOIRS) % days.shape[1]]
        self.flows = np.exp(days + np.random.default_rng(0).normal(0, 0.04, days.shape)).round(2)
        self.facts = pd.read_csv(folder / "ons_stations.csv", index_col="station")
        self.last_day = TODAY - timedelta(2)

    def file(self, year: str) -> bytes:
        """With as many bytes to a row as the real one has."""
        flows = self.flows[year : min(f"{year}-12-31", str(self.last_day))]
        dates, padding = flows.index.strftime("%Y-%m-%d"), ";".join(["1234.5678"] * 9)
        lines = [ONS_HEADER + "".join(f";val_{n}" for n in range(9))]
        for at, post in enumerate(flows.columns):
            name, basin = self.facts.loc[post, ["name", "basin"]]
            lines += (
                f"SE;{basin};R{at:03};{name};{day};55.2;{flow};{flow};{padding}"
                for day, flow in zip(dates, flows.iloc[:, at].tolist(), strict=True)
            )
        return "\n".join(lines).encode()


def stored(home: Path) -> int:
    with open_installation(home) as installation, installation.database.snapshot() as connection:
        return int(scalar(connection, "SELECT pg_database_size(current_database())"))


def measure_growth(label: str, home: Path, *arguments: str) -> None:
    before = stored(home)
    measure(label, home, *arguments)
    print(f"  the database grew by {(stored(home) - before) / 2**20:.2f} MB")


def time_ons(home: Path) -> None:
    with FullSizeOns() as ons:
        (home / "hydromon.toml").write_text(ons.settings())
        print(f"A year's file has {len(ons.file('2020')) / 2**20:.1f} MB.")
        measure_growth("ONS from 2000", home, "fetch", "--source", "ons")
        measure("Its first bulletin", home, "run")
        measure_growth("ONS unchanged", home, "fetch")
        for _ in range(2):
            ons.last_day += timedelta(1)
            measure_growth("ONS a day later", home, "fetch")


def stock(ana: AnaServer, code: str, days: pd.Series, last: date) -> None:
    ana.add_station(code, **river_gauge(days.index[0].date(), UF_Estacao="MG"))
    bridge = pd.Timestamp(TODAY).to_period("M") - 5
    for month, flows in days[: str(bridge)].groupby(pd.Grouper(freq="MS")):
        given = [None if np.isnan(flow) else flow for flow in flows]
        ana.add_month(code, "flow", f"{month:%Y-%m}", given, level=2)
    readings = days[str(bridge) :].shift(12, "h").resample("15min").interpolate().to_dict()
    ana.add_telemetry(code, bridge.start_time, last, every="15min", flow=readings.get)


def time_ana(home: Path) -> None:
    flows = pd.read_csv(reference_data() / "daily/br_flow.csv.gz", index_col=0, parse_dates=True)
    flows = flows["1975":"2005"].iloc[:, :GAUGES]
    flows.index = pd.date_range(f"{TODAY.year - 30}-01-01", periods=len(flows))
    with AnaServer() as ana:
        (home / "hydromon.toml").write_text(ana.settings())
        for later, label in enumerate(("ANA, 30 years", "ANA a day later")):
            for code in flows:
                stock(ana, code, flows[code], TODAY + timedelta(later - 1))
            ana.requests.clear()
            chosen = () if later else ("--state", "MG", "--variable", "flow")
            measure_growth(f"{label}, {GAUGES} gauges", home, "fetch", *chosen)
            print(f"  {len(ana.requests)} requests")
        ana.down = {"/": 503}
        print("An outage, at the default pauses and attempts:", flush=True)
        (home / "hydromon.toml").write_text(ana.settings(attempts=5, pause_seconds=0.5))
        ana.requests.clear()
        measure("  given up", home, "fetch", status=1)
        print(f"  {len(ana.requests)} requests")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("ons", "ana"):
        with empty_home() as home:
            {"ons": time_ons, "ana": time_ana}[name](home)
