"""Time the console's pages on a made-up network: `python -m benchmarks.console [STATIONS [YEARS]]`.

It fails if the network page's median answer takes 300 ms or more.
"""

import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime
from pathlib import Path

import httpx

from benchmarks.measure import empty_home
from benchmarks.scale import BASIN_SIZE, network
from hydromon.accounts.credentials import new_secret
from hydromon.accounts.logins import log_in
from hydromon.accounts.users import add_user
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.stations import import_stations
from hydromon.pipeline.selection import select_series
from hydromon.pipeline.work import start_work
from hydromon.readers import ReadOptions
from hydromon.store.fits import Fit, add_fits

TARGET_MS = 300
REQUESTS = 30
NETWORK_PAGES = ("/", "/?page=10", "/?q=sao+joao+7", "/?order=flags&basin=Basin+3")
OTHER_PAGES = ("/station?code=10000000", "/review", "/api/v1/stations", "/api/v1/observations")


def stock(home: Path, stations: int, years: int) -> str:
    """Fill the home, and return a session's cookie."""
    flows, now, password = network(stations).iloc[-12 * years :], datetime.now(UTC), new_secret()
    facts = (f"{code},São João {n},Basin {n // BASIN_SIZE}" for n, code in enumerate(flows))
    with open_installation(home) as installation, start_work(installation, "bench", now) as work:
        import_stations(work, "\n".join(["code,name,basin", *facts]).encode(), "stations.csv")
        ingest(work, flows.to_csv().encode(), "flows.csv", ReadOptions(decimal="point"))
        # The page looks up each series' latest fit, but never opens it.
        fit = Fit("sarima", {}, date(2020, 12, 1), 1, "", now, False, {}, "{}")
        with work.database.transaction() as connection:
            add_fits(connection, [(series, fit) for series in select_series(installation)])
        add_user(work, "bench", "operator", password)
        return log_in(installation, "bench", password, "", now)


@contextmanager
def serving(home: Path) -> Iterator[str]:
    command = [sys.executable, "-m", "hydromon", "serve", "--port", "0"]
    environment = os.environ | {"HYDROMON_HOME": str(home)}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stderr.readline())[0]
        finally:
            server.terminate()


def median_ms(client: httpx.Client, path: str) -> float:
    times = []
    for _ in range(REQUESTS):
        started = time.perf_counter()
        client.get(path).raise_for_status()
        times.append(1000 * (time.perf_counter() - started))
    median = statistics.median(times)
    print(f"{path}: median {median:.0f} ms, slowest {max(times):.0f} ms", flush=True)
    return median


def main(stations: int = 1000, years: int = 80) -> None:
    with empty_home() as home:
        cookies = {"hydromon_session": stock(home, stations, years)}
        with (
            serving(home) as address,
            httpx.Client(base_url=address, cookies=cookies, timeout=60, trust_env=False) as client,
        ):
            client.get("/healthz")
            print(f"{stations} stations of {years} years, {REQUESTS} requests each")
            medians = {path: median_ms(client, path) for path in NETWORK_PAGES + OTHER_PAGES}
    if max(medians[path] for path in NETWORK_PAGES) >= TARGET_MS:
        sys.exit(f"The network page misses its target of {TARGET_MS} ms.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
