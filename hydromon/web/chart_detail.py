"""What a station's chart has besides months: rain and levels; on request, days and readings.

A day or a reading is placed by its month, and the days since that month began.
"""

from collections import defaultdict
from datetime import date
from statistics import fmean
from typing import Any

import numpy as np

from hydromon.months import add_months
from hydromon.quality.timed import screened_month
from hydromon.quality.timed.feed import DAY
from hydromon.quality.verdicts import QUALITIES
from hydromon.reports.causes import cause_in_words
from hydromon.reports.translation import Translator
from hydromon.store.aliases import counting_for
from hydromon.store.database import Connection
from hydromon.store.days import days_of, months_spanned
from hydromon.store.levels import levels_of
from hydromon.store.rain_gauges import gauges_by_station
from hydromon.store.record import record_of
from hydromon.store.stations import Series, find_series
from hydromon.store.timed import standing_timed, timed_months
from hydromon.variables import VARIABLES
from hydromon.web.charts import month_count
from hydromon.web.responses import url


def extras_of(connection: Connection, series: Series) -> dict[str, Any]:
    rain: dict[int, list[float]] = defaultdict(list)
    for gauge in _gauges(connection, series):
        for row in record_of(connection, gauge):
            if (row.origin, row.quality) == ("observed", "good"):
                rain[month_count(row.month)].append(row.value)
    spanned = months_spanned(connection, series)
    return {
        "levels": [(each.value, each.name) for each in levels_of(connection, series)],
        "rain": [(month, round(fmean(totals), 1)) for month, totals in sorted(rain.items())],
        "detail": {
            "url": url("/station/detail", code=series.station, variable=series.variable),
            "days": spanned and list(map(month_count, spanned)),
            "readings": [
                month_count(e) for e in timed_months(connection, counting_for(connection, series))
            ],
        },
    }


def year_of_days(
    t: Translator, connection: Connection, series: Series, first: date
) -> dict[str, Any]:
    last = add_months(first, 11)
    rain: dict[tuple[int, float], list[float]] = defaultdict(list)
    for gauge in _gauges(connection, series):
        for month, days in days_of(connection, gauge, first, last).items():
            for at, day in enumerate(days):
                if day.value is not None and day.quality == "good":
                    rain[month_count(month), at + 0.5].append(day.value)
    return {
        "points": [
            (month_count(month), at + 0.5, day.value, day.quality, cause_in_words(t, day.test))
            for month, days in days_of(connection, series, first, last).items()
            for at, day in enumerate(days)
            if day.value is not None
        ],
        "rain": [(*when, round(fmean(amounts), 1)) for when, amounts in sorted(rain.items())],
    }


def month_of_readings(
    t: Translator, connection: Connection, series: Series, month: date
) -> dict[str, Any]:
    """By the clock of the files that they came in."""
    timed = standing_timed(
        connection, counting_for(connection, series), add_months(month, -1), month
    )
    if not timed:
        return {"points": []}
    kept, left_out = screened_month(timed, VARIABLES[series.variable], month)
    start = np.datetime64(month, "s").astype(np.int64)
    points = [
        (month_count(month), days, value, "bad" if feed is left_out else QUALITIES[grade], "")
        for feed in (kept, left_out)
        for days, value, grade in zip(
            ((feed.clock - start) / DAY).round(6).tolist(),
            feed.values.tolist(),
            feed.grades.tolist(),
            strict=True,
        )
    ]
    return {"points": sorted(points)}


def _gauges(connection: Connection, series: Series) -> list[Series]:
    codes = gauges_by_station(connection, series.station).get(series.station)
    if not codes or series.variable == "rain":
        return []
    return find_series(connection, stations=codes, variable="rain")
