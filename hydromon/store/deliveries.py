"""Deliveries, kept byte for byte, and whether what they said still stands."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from typing import Any, NamedTuple

from sqlalchemy import Connection, select
from sqlalchemy.dialects.postgresql import insert

from hydromon.errors import NotFoundError
from hydromon.messages import Message
from hydromon.store.sql import execute, fetch, fetch_binary, scalar
from hydromon.store.tables import deliveries, rereads, retractions


class Carrier(NamedTuple):
    """One reading of one delivery's bytes. A later one is the later word."""

    delivery: int
    reread: int = 0
    """The revision that read it again; zero for the first time."""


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


def standing_twin(connection: Connection, content: bytes, options: Mapping[str, Any]) -> int | None:
    """The delivery, if it is not retracted, that had these bytes and was read the same way."""
    # Asked for the greatest, Postgres may walk down all deliveries instead of using the digest.
    twins = fetch_binary(
        connection,
        """SELECT id, options FROM deliveries
           WHERE sha256 = :digest AND NOT EXISTS (SELECT FROM retractions WHERE delivery = id)""",
        digest=sha256(content).hexdigest(),
    )
    return max((number for number, given in twins if given == options), default=None)


def add_delivery(
    connection: Connection,
    revision: int,
    name: str,
    content: bytes,
    options: Mapping[str, Any],
    service: str | None,
) -> None:
    file = {"name": name, "sha256": sha256(content).hexdigest(), "content": content}
    execute(connection, insert(deliveries), id=revision, options=options, service=service, **file)


def add_reread(connection: Connection, carrier: Carrier) -> None:
    execute(connection, insert(rereads), delivery=carrier.delivery, revision=carrier.reread)


def stood(row: str, revision: str) -> str:
    """SQL: whether the row so named had come by that revision, and then stood."""
    return f"""({row}.delivery <= {revision} AND {row}.reread <= {revision}
        AND NOT EXISTS (
            SELECT FROM retractions x
            WHERE x.delivery = {row}.delivery AND x.revision <= {revision})
        AND NOT EXISTS (
            SELECT FROM rereads x WHERE x.delivery = {row}.delivery
              AND x.revision > {row}.reread AND x.revision <= {revision}))"""


def stands(row: str) -> str:
    """SQL: whether the delivery of the row so named is neither retracted nor read again since."""
    return f"""(NOT EXISTS (SELECT FROM retractions x WHERE x.delivery = {row}.delivery)
        AND NOT EXISTS (
            SELECT FROM rereads x
            WHERE x.delivery = {row}.delivery AND x.revision > {row}.reread))"""


def stands_at(row: str, revision: int | None) -> str:
    """SQL: `stands` now, or `stood` at a revision, which the caller binds as `:revision`."""
    return stands(row) if revision is None else stood(row, ":revision")


def add_retraction(connection: Connection, delivery: int, revision: int) -> None:
    execute(connection, insert(retractions), delivery=delivery, revision=revision)


def retracted_deliveries(connection: Connection) -> set[int]:
    return set(connection.scalars(select(retractions.c.delivery)))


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


def delivery_options(connection: Connection, delivery: int) -> dict[str, Any]:
    return dict(scalar(connection, select(deliveries.c.options).filter_by(id=delivery)))
