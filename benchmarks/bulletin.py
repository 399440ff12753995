"""CPU time and peak memory of one language's bulletin, as the network grows.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.bulletin

The stations are the demo's ten rivers over and over, with their real forecasts. Their
coordinates and skill are made up, so that the map and the track record are drawn too.
"""

import resource
import time
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pandas as pd

import hydromon
from hydromon.reports.bulletin import Bulletin, Entry, Skill
from hydromon.reports.bulletin.render import render_bulletin
from hydromon.resources import shipped
from hydromon.station import Station

MONTH = pd.Period("2011-12")
SIZES = (10, 94, 300, 1000)
TRACK_RECORD = [Skill("hindcast", lead, 60, 0.2, 0.1, 0.3, 0.9) for lead in range(1, 13)]


def demo_rivers():
    rows = pd.read_csv(shipped("data") / "ana.csv", dtype={"station": str})
    rows.index = pd.PeriodIndex(rows["month"], freq="M")
    for code, river in rows[rows.index <= MONTH].groupby("station"):
        flows = river["value"]
        forecasts = {model: hydromon.fit(flows, model).forecast() for model in ("ssa", "sarima")}
        forecasts["climatology"] = hydromon.fit(flows, "climatology").forecast()
        forecasts["combined"] = hydromon.fit(flows).forecast()
        record = flows.to_frame().assign(origin="observed", quality="good", lower=None, upper=None)
        yield Entry(
            station=Station(code),
            variable="flow",
            record=record,
            forecasts=forecasts,
            model="combined",
            previous=hydromon.fit(flows[:-1], "climatology").forecast(1).iloc[0],
            track_record=TRACK_RECORD,
        )


def network(rivers, size):
    places = np.random.default_rng(0).uniform((-25, -55), (-5, -42), (size, 2))
    entries = [
        replace(rivers[n % len(rivers)], station=Station(f"{n:08}", latitude=y, longitude=x))
        for n, (y, x) in enumerate(places)
    ]
    now = datetime.now(UTC)
    return Bulletin(month=MONTH, issued_at=now, data_cutoff=now, entries=entries, version="")


if __name__ == "__main__":
    rivers = list(demo_rivers())
    print("stations  CPU s  peak MB  HTML MB  PDF MB")
    for size in SIZES:
        bulletin = network(rivers, size)
        start = time.process_time()
        files = render_bulletin(bulletin, "pt-BR")
        seconds = time.process_time() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        html, pdf = (len(files[kind]) / 1e6 for kind in ("html", "pdf"))
        print(f"{size:8}  {seconds:5.1f}  {peak:7.0f}  {html:7.1f}  {pdf:6.1f}")
