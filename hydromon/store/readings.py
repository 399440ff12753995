"""What the deliveries said of each month."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection, insert

from hydromon.readings import Reading
from hydromon.store.deliveries import Carrier, stands, stands_at
from hydromon.store.packed import pack_texts, pack_with_gaps
from hydromon.store.sql import copy_binary, execute, fetch_binary
from hydromon.store.stations import Series
from hydromon.store.tables import confirmations

_TYPES = {
    **dict.fromkeys(("delivery", "reread", "series"), "int4"),
    "month": "date",
    "level": "int2",
    "line": "int4",
    "figure": "float8",
    **dict.fromkeys(("days", "statuses"), "bytea"),
}


class StoredReading(NamedTuple):
    id: int
    carrier: Carrier
    reading: Reading


def add_readings(
    connection: Connection, carrier: Carrier, readings: Mapping[Series, Iterable[Reading]]
) -> None:
    copy_binary(
        connection,
        "readings",
        _TYPES,
        (
            (
                *(*carrier, series.id, r.month, r.level, r.line, r.figure),
                r.days and pack_with_gaps(r.days),
                r.statuses and pack_texts(r.statuses),
            )
            for series, own in readings.items()
            for r in own
        ),
    )


def add_confirmation(
    connection: Connection, carrier: Carrier, series: Series, readings: list[int]
) -> None:
    values = {"series": series.id, "readings": readings, **carrier._asdict()}
    execute(connection, insert(confirmations), **values)


def has_readings(connection: Connection, series: Series) -> bool:
    statement = "SELECT FROM readings WHERE series = :series ORDER BY series, month LIMIT 1"
    return bool(fetch_binary(connection, statement, series=series.id))


def standing_readings(
    connection: Connection,
    series: Sequence[Series],
    first: date,
    last: date,
    revision: int | None = None,
) -> dict[date, list[StoredReading]]:
    """By month, those that some delivery still vouches for, in the order they arrived.

    Several series are read as one: a station's and its aliases'.
    """
    rows = fetch_binary(
        connection,
        f"""SELECT id, delivery, reread, month, figure, days, statuses, level, line FROM readings r
            WHERE series = ANY(:series) AND month BETWEEN :first AND :last
              AND ({stands_at("r", revision)} OR EXISTS (
                  SELECT FROM confirmations c
                  WHERE c.series = r.series AND r.id = ANY(c.readings)
                    AND {stands_at("c", revision)}))
            ORDER BY delivery, id""",
        series=[each.id for each in series],
        first=first,
        last=last,
        revision=revision,
    )
    standing = defaultdict(list)
    for number, delivery, reread, month, figure, days, statuses, level, line in rows:
        said = (figure, days and tuple(days), statuses and tuple(statuses), level, line)
        reading = Reading(series[0].station, series[0].variable, month, *said)
        standing[month].append(StoredReading(number, Carrier(delivery, reread), reading))
    return dict(standing)


def months_delivered(connection: Connection, delivery: int) -> dict[int, list[date]]:
    """The months that a delivery ever carried or repeated, by series id."""
    rows = execute(
        connection,
        """SELECT series, array_agg(DISTINCT month) AS months FROM (
               SELECT series, month FROM readings WHERE delivery = :delivery
               UNION ALL
               SELECT series, month FROM timed_readings WHERE delivery = :delivery
               UNION ALL
               SELECT r.series, month FROM confirmations c JOIN readings r ON id = ANY(c.readings)
               WHERE c.delivery = :delivery
           ) carried GROUP BY series""",
        delivery=delivery,
    )
    return {row.series: row.months for row in rows}


def carried_by(connection: Connection, delivery: int) -> list[tuple[object, ...]]:
    """All that a delivery now says, in a form that serves only to be compared."""
    rows = execute(
        connection,
        f"""SELECT md5(CAST((series, month, level, figure, days, statuses) AS text))
            FROM readings r WHERE id IN (
                SELECT id FROM readings r WHERE delivery = :delivery AND {stands("r")}
                UNION SELECT unnest(readings) FROM confirmations c
                WHERE delivery = :delivery AND {stands("c")})
            UNION ALL SELECT md5(CAST((series, month, accumulated, packed) AS text))
            FROM timed_readings r WHERE delivery = :delivery AND {stands("r")}
            UNION ALL
            SELECT md5(CAST((station, first_day, last_day, lowest, highest, numbers) AS text))
            FROM rating_segments r WHERE delivery = :delivery AND {stands("r")}
            UNION ALL SELECT md5(CAST((name, months, monthly) AS text))
            FROM index_readings r WHERE delivery = :delivery AND {stands("r")}
            ORDER BY 1""",
        delivery=delivery,
    )
    return [tuple(row) for row in rows]


def variables_delivered(connection: Connection, before: int | None) -> dict[str, list[str]]:
    """By station, the variables of which a standing delivery, earlier than this one, has values."""
    earlier = f"r.series = s.id AND delivery < coalesce(:before, delivery + 1) AND {stands('r')}"
    rows = execute(
        connection,
        f"""SELECT station, array_agg(variable ORDER BY variable) FROM series s
            WHERE EXISTS (SELECT FROM readings r WHERE {earlier})
               OR EXISTS (SELECT FROM confirmations r WHERE {earlier})
               OR EXISTS (SELECT FROM timed_readings r WHERE {earlier})
            GROUP BY station""",
        before=before,
    )
    return {row[0]: row[1] for row in rows}
