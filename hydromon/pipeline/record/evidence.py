"""What a person needs to rule on a flagged month: rival values, neighbours and its days."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hydromon.days import DUPLICATE, Day
from hydromon.months import as_period
from hydromon.readings import known_days
from hydromon.reports.bulletin.condition import Condition, last_condition
from hydromon.station import Station
from hydromon.stats.classes import monthly_normals
from hydromon.store.aliases import counting_for
from hydromon.store.assessments import neighbours_of
from hydromon.store.database import Connection
from hydromon.store.days import days_of
from hydromon.store.deliveries import Delivery, delivery_numbered
from hydromon.store.network import load_values
from hydromon.store.readings import standing_readings
from hydromon.store.revisions import latest_revision
from hydromon.store.stations import Series, find_series, stations_by_code
from hydromon.store.timed import standing_timed

_MOST_RIVALS, _MOST_NEIGHBOURS = 5, 3
_LEAST_OVERLAP, _LEAST_CORRELATION = 24, 0.4


class Rivals(NamedTuple):
    """The different values that one delivery gives for one month, day or instant."""

    of: Literal["month", "day", "instant"]
    when: date
    values: list[float]
    delivery: Delivery | None


class Beside(NamedTuple):
    """A station in the flagged month."""

    station: Station
    condition: Condition
    is_identical: bool = False


@dataclass(frozen=True)
class Grounds:
    rivals: list[Rivals]
    stations: list[Beside]
    """The flagged one, then any with the same value, then those that follow it most closely."""
    days: Sequence[Day]


def grounds_for(
    connection: Connection, series: Series, month: date, test: str, reference: tuple[int, int]
) -> Grounds:
    days = days_of(connection, series, month, month).get(month, [])
    is_disputed = DUPLICATE in (test, *(day.test for day in days))
    rivals = list(_rivals(connection, series, month))[:_MOST_RIVALS] if is_disputed else []
    return Grounds(rivals, _beside(connection, series, month, reference, test == "copied"), days)


def _rivals(connection: Connection, series: Series, month: date) -> Iterator[Rivals]:
    counted = counting_for(connection, series)
    given: dict[tuple[int, int, int | None], list[float]] = defaultdict(list)
    for each in standing_readings(connection, counted, month, month).get(month, ()):
        reading = each.reading
        said = enumerate(reading.days or ()) if known_days(reading) else [(None, reading.figure)]
        for at, value in said:
            values = given[each.carrier.delivery, reading.level, at]
            values += [] if value is None or value in values else [value]
    for (delivery, _, at), values in given.items():
        if values[1:]:
            when, source = month + timedelta(at or 0), delivery_numbered(connection, delivery)
            yield Rivals("month" if at is None else "day", when, values, source)
    for timed in standing_timed(connection, counted, month, month):
        instants: dict[tuple[datetime, int], set[float]] = defaultdict(set)
        for *instant, value in zip(
            timed.clock.tolist(), timed.offsets.tolist(), timed.values.tolist(), strict=True
        ):
            instants[*instant].add(value)
        disputed = ((clock, values) for (clock, _), values in instants.items() if len(values) > 1)
        yield from (Rivals("instant", clock, sorted(values), None) for clock, values in disputed)


def _beside(
    connection: Connection, series: Series, month: date, reference: tuple[int, int], copied: bool
) -> list[Beside]:
    codes, period = [series.station, *neighbours_of(connection, series)], as_period(month)
    found = find_series(connection, stations=codes, variable=series.variable)
    values = load_values(connection, found, latest_revision(connection))
    if period not in values.index or series.station not in values:
        return []
    now = values.iloc[values.index.get_indexer(pd.Index([period]))[0]].dropna()
    twins = [code for code in now.index if copied and now[code] == now.get(series.station)]
    alike = [code for code in _most_alike(values, series.station) if code in now]
    shown = list(dict.fromkeys([series.station, *twins, *alike]))[: _MOST_NEIGHBOURS + 1]
    stations, beside = stations_by_code(connection, shown), []
    for code in shown if shown[1:] else ():
        own = values[code].dropna()
        normals = monthly_normals(own.drop(period, errors="ignore"), reference)
        if condition := last_condition(own[own.index <= period], series.variable, normals):
            beside.append(Beside(stations[code], condition, code in twins))
    return beside


def _most_alike(values: pd.DataFrame, station: str) -> list[str]:
    """By the correlation of their ranks within each calendar month."""
    ranks = values.groupby(np.asarray(pd.PeriodIndex(values.index).month)).rank(pct=True)
    correlations = ranks.corr(min_periods=_LEAST_OVERLAP)[station].drop(station)
    return list(correlations[correlations >= _LEAST_CORRELATION].sort_values().index[::-1])
