"""Who gets which bulletin by e-mail."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, delete, func, select
from sqlalchemy.dialects.postgresql import insert

from hydromon.store.sql import execute, fetch
from hydromon.store.tables import subscribers

_ADDRESS = func.lower(subscribers.c.address)


@dataclass(frozen=True)
class Subscriber:
    address: str
    basin: str | None
    """None for the whole network's bulletin."""
    language: str
    since: datetime


def list_subscribers(connection: Connection) -> list[Subscriber]:
    ordered = select(subscribers).order_by(_ADDRESS, subscribers.c.basin.nulls_first())
    return fetch(connection, Subscriber, ordered)


def save_subscriber(connection: Connection, subscriber: Subscriber) -> None:
    """Subscribing again changes only the language."""
    upsert = insert(subscribers).on_conflict_do_update(
        index_elements=[_ADDRESS, "basin"], set_={"language": subscriber.language}
    )
    execute(connection, upsert, **vars(subscriber))


def remove_subscriber(
    connection: Connection, address: str, basin: str | None, *, only: bool
) -> list[Subscriber]:
    """Returns those ended. With no basin that is all of them, or `only` the network's."""
    wanted = [func.lower(address) == _ADDRESS]
    if basin is not None or only:
        wanted.append(subscribers.c.basin.is_not_distinct_from(basin))
    return fetch(connection, Subscriber, delete(subscribers).where(*wanted).returning(subscribers))
