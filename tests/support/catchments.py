"""A made-up catchment, by the day: its rain, the river that drains it, and ocean indices."""

import numpy as np
import pandas as pd

from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.selection import one_series
from hydromon.store.forecasts import outlooks_of
from tests.support.samples import dated

DAYS = pd.period_range("2000-01-01", "2012-06-30", freq="D")
# A model that reads days, and no search for the others.
BY_THE_DAY = """
[forecast]
model = "periodic"
options.sarima = { order = [1, 0, 0], seasonal_order = [0, 0, 0] }
options.ssa = { window = 12 }
[bulletin]
languages = ["en"]
[schedule]
settle_seconds = 0
"""


def rain(seed=0):
    random = np.random.default_rng(seed)
    season = 1 + 0.5 * np.cos(2 * np.pi * np.asarray(DAYS.month) / 12)
    spells = np.exp(0.5 * random.normal(size=len(DAYS) // 20 + 1)).repeat(20)[: len(DAYS)]
    falls = random.gamma(2, 3, len(DAYS)) * (random.random(len(DAYS)) < 0.6)
    return pd.Series(np.round(falls * season * spells, 1), DAYS)


def flow(seed=0):
    """Of `rain` with the same seed, through two reservoirs."""
    return (20 + 20 * rain(seed).ewm(alpha=0.04).mean().ewm(alpha=0.3).mean()).round(3)


def deliver_days(work, station, values, variable="flow"):
    heading = {"flow": "flow (m3/s)", "rain": "rain (mm)"}[variable]
    cells = [None if np.isnan(value) else value for value in values]
    content = dated(cells, str(values.index[0]), heading=heading, station=station)
    return ingest(work, content, f"{station}.csv")


def index(seed=0):
    months = pd.period_range("2000-01", "2012-12", freq="M")
    return pd.Series(np.random.default_rng(seed).normal(size=len(months)).round(2), months)


def deliver_index(work, name, values):
    """As NOAA's Physical Sciences Laboratory lays it out."""
    years = sorted(set(values.index.year))
    months = pd.period_range(f"{years[0]}-01", f"{years[-1]}-12", freq="M")
    table = values.reindex(months).fillna(-99.99).to_numpy().reshape(-1, 12)
    rows = [
        f"{year} {' '.join(f'{v:.2f}' for v in row)}"
        for year, row in zip(years, table, strict=True)
    ]
    title = {"nino34": "Nino Anom 3.4 Index"}.get(name, name.upper())
    text = "\n".join([f"{years[0]} {years[-1]}", *rows, "-99.99", title, ""])
    return ingest(work, text.encode(), f"{name}.data")


def outlooks(work, station="a"):
    with work.database.snapshot() as connection:
        return outlooks_of(connection, one_series(connection, station, "flow"))
