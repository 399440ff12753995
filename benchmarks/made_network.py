"""A made-up telemetric network: 50 years of days, of which the last came every 15 minutes.

Its past is written straight into the store, since reading 3,000 such files would take an hour.
"""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, date, datetime
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from hydromon.days import NO_DAY, Day
from hydromon.months import days_in, month_range
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.intake.stations import import_stations
from hydromon.pipeline.work import start_work
from hydromon.readings import Reading
from hydromon.store.assessments import SeriesSummary, save_summaries
from hydromon.store.days import add_days
from hydromon.store.deliveries import Carrier, add_delivery
from hydromon.store.observations import Observation, add_observations
from hydromon.store.readings import add_readings
from hydromon.store.revisions import new_revision
from hydromon.store.sql import execute
from hydromon.store.stations import Series, ensure_series
from hydromon.store.timed import add_timed
from hydromon.timed import Timed

FIRST, LOGGED_FROM, SENT_DAILY_FROM = date(1971, 12, 1), date(2020, 12, 1), date(2021, 8, 1)
STORED_UNTIL, END = date(2021, 11, 30), date(2022, 1, 1)
BASIN_SIZE, READINGS_A_DAY = 20, 96
_DAYS = (END - FIRST).days


def code_of(number: int) -> str:
    return str(10_000_000 + number)


def daily_flows(number: int) -> np.ndarray:
    """Seasonal and persistent; alike within a basin, and less so within a region."""
    random, basin = np.random.default_rng([1, number]), number // BASIN_SIZE
    shocks = 0.6 * _weather(2, basin // 10) + 0.65 * _weather(3, basin)
    shocks += 0.45 * random.normal(size=_DAYS)
    anomalies = sum(
        lfilter([size], [1, -kept], shocks)
        for size, kept in ((0.05, 0.8), (0.05, 0.98), (0.004, 0.998))
    )
    season = np.cos(2 * np.pi * (np.arange(_DAYS) / 365.25 + basin / 12))
    return np.exp(random.uniform(2, 8) + random.uniform(0.3, 1) * season + anomalies)


@cache
def _weather(scale: int, place: int) -> np.ndarray:
    return np.random.default_rng([scale, place]).normal(size=_DAYS)


def logged(flows: np.ndarray, first: date, stop: date) -> Timed:
    steps = np.arange(READINGS_A_DAY * (first - FIRST).days, READINGS_A_DAY * (stop - FIRST).days)
    values = np.interp(steps / READINGS_A_DAY - 0.5, np.arange(_DAYS), flows)
    values *= 1 + 0.002 * np.sin(steps * 2.4)
    return Timed.of(np.datetime64(FIRST, "s") + 900 * steps, values.round(3))


def telemetry(stations: int, day: date) -> Iterator[pd.DataFrame]:
    """What each station sends of one day."""
    for number in range(stations):
        timed = logged(daily_flows(number), day, day + pd.Timedelta(days=1))
        columns = {"station": code_of(number), "time": timed.clock, "flow (m3/s)": timed.values}
        yield pd.DataFrame(columns)


def seed(home: Path, stations: int) -> None:
    random, rows = np.random.default_rng(0), ["code,name,river,basin,latitude,longitude"]
    centres = random.uniform([-30, -65], [0, -38], (stations // BASIN_SIZE + 1, 2))
    for n in range(stations):
        basin = n // BASIN_SIZE
        north, east = centres[basin] + random.normal(0, 0.6, 2)
        rows.append(f"{code_of(n)},São João {n},Rio {n // 5},Basin {basin},{north:.4f},{east:.4f}")
    then = datetime(2021, 11, 30, tzinfo=UTC)
    with open_installation(home) as installation, start_work(installation, "bench", then) as work:
        import_stations(work, "\n".join(rows).encode(), "stations.csv")
        with work.database.transaction() as connection:
            series = ensure_series(connection, [(code_of(n), "flow") for n in range(stations)])
            for _ in range(1 + (STORED_UNTIL - SENT_DAILY_FROM).days):
                number = new_revision(connection, "delivery", work.author)
                add_delivery(connection, number, "made up", str(number).encode(), {}, None)
        everyone = list(enumerate(series.values()))
        with ProcessPoolExecutor(2, get_context("spawn")) as pool:
            list(pool.map(partial(_write, home), [everyone[::2], everyone[1::2]]))
        with work.database.transaction() as connection:
            execute(connection, "ANALYZE")


def _write(home: Path, stations: list[tuple[int, Series]]) -> None:
    with open_installation(home) as installation:
        for number, series in stations:
            with installation.database.transaction() as connection:
                flows = daily_flows(number)
                timed = logged(flows, LOGGED_FROM, STORED_UNTIL)
                _write_timed(connection, series, timed)
                _write_months(connection, series, _months(number, flows, timed))


def _write_timed(connection, series: Series, timed: Timed) -> None:
    """The last months have a delivery a day, as they would."""
    split = READINGS_A_DAY * (SENT_DAILY_FROM - LOGGED_FROM).days
    add_timed(connection, Carrier(1), series, timed[:split])
    for delivery, at in enumerate(range(split, len(timed), READINGS_A_DAY), 2):
        add_timed(connection, Carrier(delivery), series, timed[at : at + READINGS_A_DAY])


def _months(number: int, flows: np.ndarray, timed: Timed) -> dict[date, list[Day]]:
    """One old month in fifty is missing."""
    days = [
        Day(value, "reported") for value in flows[: (LOGGED_FROM - FIRST).days].round(2).tolist()
    ]
    means = timed.values.reshape(-1, READINGS_A_DAY).mean(axis=1).tolist()
    days += [Day(float(f"{value:.12g}"), "telemetry") for value in means] + [NO_DAY] * 31
    random = np.random.default_rng([4, number])
    return {
        month: days[(month - FIRST).days : (month - FIRST).days + days_in(month)]
        for month in month_range(FIRST, STORED_UNTIL)
        if month >= LOGGED_FROM or random.random() > 0.02
    }


def _write_months(connection, series: Series, months: dict[date, list[Day]]) -> None:
    readings = (
        Reading(series.station, "flow", month, None, tuple(day.value for day in days))
        for month, days in months.items()
        if month < LOGGED_FROM
    )
    add_readings(connection, Carrier(1), {series: readings})
    add_days(connection, 1, series, months)
    observations = {}
    for month, days in months.items():
        values = [day.value for day in days if day.value]
        observations[month] = Observation(
            sum(values) / len(values), None, None, days[0].source, True
        )
    add_observations(connection, 1, {series: observations})
    # Under no rules, so that the first check makes it.
    save_summaries(connection, [SeriesSummary(series.id, 1, "", [], *[None] * 6, 0, 0, 0)])
