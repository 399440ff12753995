"""Which series stand beyond a threshold or an alert level, by their latest good value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from hydromon.levels import Level, furthest_reached, thresholds_crossed
from hydromon.months import month_of
from hydromon.pipeline.record.glance import NetworkGlance, Standing
from hydromon.store.database import Connection
from hydromon.store.last_days import last_good_days
from hydromon.store.levels import levels_by_series
from hydromon.store.overview import Glance
from hydromon.variables import VARIABLES


@dataclass(frozen=True)
class Crossed:
    series: Glance
    level: Level
    """A threshold has no name."""
    value: float
    when: date
    is_day: bool


def current_crossings(connection: Connection, glance: NetworkGlance, today: date) -> list[Crossed]:
    """Only values of the network's month, or later, count. High ones come first."""
    levels = levels_by_series(connection)
    watched = {
        row.series.series_id: row
        for row in glance.rows
        if row.series.series_id
        and not row.series.closed
        and (
            row.series.series_id in levels
            or (row.series.low_threshold, row.series.high_threshold) != (None, None)
        )
    }
    days = last_good_days(connection, watched, glance.month or month_of(today), today)
    found = [
        each
        for number, row in watched.items()
        for each in _crossings(row, days.get(number), levels.get(number, ()))
    ]
    return sorted(found, key=lambda each: each.level.side)


def _crossings(
    row: Standing, day: tuple[date, float] | None, levels: Sequence[Level]
) -> Iterator[Crossed]:
    series, by_day, by_month = row.series, None, None
    is_sound = series.last_quality == "good"
    if day and (is_sound or month_of(day[0]) != series.last_month):
        by_day = day[1], day[0], True
    if row.freshness == "current" and is_sound and series.last_month:
        by_month = series.last_value or 0.0, series.last_month, False
    # Of rain, a threshold is a month's total and a level is a day's.
    is_total = VARIABLES[series.variable or ""].aggregation == "sum"
    if latest := by_month if is_total else by_day or by_month:
        crossed = thresholds_crossed(series.low_threshold, series.high_threshold, latest[0])
        yield from (Crossed(series, each, *latest) for each in crossed)
    latest = by_day if is_total else by_day or by_month
    if latest and (level := furthest_reached(levels, latest[0])):
        yield Crossed(series, level, *latest)
