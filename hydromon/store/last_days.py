"""The end of each series' days, and how they came."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection

from hydromon.days import Day
from hydromon.store.days import days_in_row
from hydromon.store.sql import execute


class DayArrival(NamedTuple):
    made_at: datetime
    was_fetched: bool


class LastDays(NamedTuple):
    days: dict[date, Day]
    """Those that have a value, in order."""
    arrivals: list[DayArrival]
    """The deliveries that changed them, but for those of a service that is no longer asked."""


def last_days(connection: Connection, since: date) -> dict[int, LastDays]:
    """By series id, from the month `since` on."""
    found: dict[int, LastDays] = defaultdict(lambda: LastDays({}, []))
    rows = execute(
        connection,
        """SELECT s.id AS series, d.* FROM series s, LATERAL (
               SELECT DISTINCT ON (month) month, daily, sources, marks FROM days
               WHERE series = s.id AND month >= :since ORDER BY month DESC, revision DESC) d
           ORDER BY month""",
        since=since,
    )
    for row in rows:
        days = days_in_row(row.daily, row.sources, row.marks)
        dated = ((row.month + timedelta(at), day) for at, day in enumerate(days))
        found[row.series].days.update(pair for pair in dated if pair[1].value is not None)
    rows = execute(
        connection,
        """SELECT s.id, made_at, service IS NOT NULL FROM series s, LATERAL (
               SELECT revision FROM days WHERE series = s.id AND month >= :since
               ORDER BY month DESC, revision DESC LIMIT 50) d
           JOIN deliveries f ON f.id = revision JOIN revisions ON revisions.id = revision
           WHERE f.service IS NULL OR (f.service, '*') IN (SELECT service, code FROM enrolments)
              OR (f.service, s.station) IN (
                  SELECT service, coalesce(a.station, t.code) FROM enrolments e
                  JOIN stations t ON ltrim(lower(t.code), '0') = ltrim(lower(e.code), '0')
                  LEFT JOIN aliases a ON a.code = t.code)""",
        since=since,
    )
    for series, *arrival in rows:
        found[series].arrivals.append(DayArrival(*arrival))
    return {series: each for series, each in found.items() if each.days}


def last_good_days(
    connection: Connection, series: Collection[int], since: date, through: date
) -> dict[int, tuple[date, float]]:
    """By series id, the latest from the month `since` to the day `through`, with its value."""
    rows = execute(
        connection,
        """SELECT s.id, day, value FROM unnest(CAST(:series AS int[])) s(id), LATERAL (
               SELECT month + CAST(n AS int) - 1 AS day, value FROM (
                   SELECT DISTINCT ON (month) month, daily, marks FROM days
                   WHERE series = s.id AND month >= :since ORDER BY month DESC, revision DESC) m,
                   unnest(daily) WITH ORDINALITY u(value, n)
               WHERE value IS NOT NULL AND month + CAST(n AS int) - 1 <= :through
                 AND coalesce(marks -> CAST(n - 1 AS text) ->> 0, 'good') = 'good'
               ORDER BY day DESC LIMIT 1) d""",
        series=list(series),
        since=since,
        through=through,
    )
    return {number: (day, value) for number, day, value in rows}
