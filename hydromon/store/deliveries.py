"""Deliveries, kept byte for byte, and the readings that they carried."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from hashlib import sha256
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select
from sqlalchemy.dialects.postgresql import insert

from hydromon.errors import NotFoundError
from hydromon.messages import Message
from hydromon.readings import Reading
from hydromon.store.sql import copy_in, execute, fetch, scalar
from hydromon.store.stations import Series
from hydromon.store.tables import confirmations, deliveries, retractions


@dataclass(frozen=True)
class Delivery:
    id: int
    name: str
    sha256: str
    size: int
    who: str
    received_at: datetime
    retracted_at: datetime | None
    retracted_by: str | None
    retracted_why: str | None


class StoredReading(NamedTuple):
    id: int
    delivery: int
    reading: Reading


def standing_twin(connection: Connection, content: bytes, options: Mapping[str, Any]) -> int | None:
    """The delivery, if it is not retracted, that had these bytes and was read the same way."""
    twin: int | None = connection.scalar(
        select(func.max(deliveries.c.id))
        .filter_by(sha256=sha256(content).hexdigest(), options=options)
        .where(deliveries.c.id.not_in(select(retractions.c.delivery)))
    )
    return twin


def add_delivery(
    connection: Connection, revision: int, name: str, content: bytes, options: Mapping[str, Any]
) -> None:
    file = {"name": name, "sha256": sha256(content).hexdigest(), "content": content}
    execute(connection, insert(deliveries), id=revision, options=options, **file)


def add_retraction(connection: Connection, delivery: int, revision: int) -> None:
    execute(connection, insert(retractions), delivery=delivery, revision=revision)


def list_deliveries(
    connection: Connection, *, number: int | None = None, limit: int | None = None, offset: int = 0
) -> list[Delivery]:
    """Newest first."""
    return fetch(
        connection,
        Delivery,
        """SELECT d.id, name, sha256, length(content) AS size, received.who,
                  received.made_at AS received_at, retracted.made_at AS retracted_at,
                  retracted.who AS retracted_by, retracted.why AS retracted_why
           FROM deliveries d JOIN revisions received USING (id)
           LEFT JOIN retractions ON delivery = d.id
           LEFT JOIN revisions retracted ON retracted.id = retractions.revision
           WHERE d.id = coalesce(CAST(:number AS numeric), d.id)
           ORDER BY d.id DESC LIMIT :limit OFFSET :offset""",
        number=number,
        limit=limit,
        offset=offset,
    )


def delivery_numbered(connection: Connection, number: int) -> Delivery:
    if found := list_deliveries(connection, number=number):
        return found[0]
    raise NotFoundError(
        Message(
            "there is no delivery %(number)s: `hydromon delivery list` shows them all",
            number=number,
        )
    )


def delivery_content(connection: Connection, delivery: int) -> bytes:
    return bytes(scalar(connection, select(deliveries.c.content).filter_by(id=delivery)))


def months_delivered(connection: Connection, delivery: int) -> dict[int, list[date]]:
    """The months that a delivery carried or repeated, by series id."""
    rows = execute(
        connection,
        """SELECT series, array_agg(DISTINCT month) AS months FROM (
               SELECT series, month FROM readings WHERE delivery = :delivery
               UNION ALL
               SELECT r.series, month FROM confirmations c JOIN readings r ON id = ANY(c.readings)
               WHERE c.delivery = :delivery
           ) carried GROUP BY series""",
        delivery=delivery,
    )
    return {row.series: row.months for row in rows}


def add_readings(
    connection: Connection, delivery: int, series: Series, readings: Iterable[Reading]
) -> None:
    copy_in(
        connection,
        "readings (delivery, series, month, level, line, figure, days, statuses)",
        (
            (
                *(delivery, series.id, r.month, r.level, r.line, r.figure),
                r.days and [day if day is None else float(day) for day in r.days],
                r.statuses and list(r.statuses),
            )
            for r in readings
        ),
    )


def add_confirmation(
    connection: Connection, delivery: int, series: Series, readings: list[int]
) -> None:
    values = {"series": series.id, "delivery": delivery, "readings": readings}
    execute(connection, insert(confirmations), **values)


def standing_readings(
    connection: Connection, series: Series, first: date, last: date
) -> Iterator[StoredReading]:
    """The readings that some delivery still vouches for, in the order they arrived."""
    rows = execute(
        connection,
        """SELECT id, delivery, month, figure, days, statuses, level, line FROM readings r
           WHERE series = :series AND month BETWEEN :first AND :last
             AND (delivery NOT IN (SELECT delivery FROM retractions) OR EXISTS (
                 SELECT FROM confirmations c
                 WHERE c.series = r.series AND r.id = ANY(c.readings)
                   AND c.delivery NOT IN (SELECT delivery FROM retractions)))
           ORDER BY id""",
        series=series.id,
        first=first,
        last=last,
    )
    for number, delivery, month, figure, days, statuses, level, line in rows:
        reading = Reading(
            series.station,
            series.variable,
            month,
            figure=figure,
            days=days and tuple(days),
            statuses=statuses and tuple(statuses),
            level=level,
            line=line,
        )
        yield StoredReading(number, delivery, reading)
