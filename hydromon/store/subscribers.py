"""Who gets which bulletin by e-mail."""

from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import Connection

from hydromon.store.sql import execute, fetch


@dataclass(frozen=True)
class Subscriber:
    address: str
    basin: str | None
    """None for the whole network's bulletin."""
    language: str
    since: datetime


def list_subscribers(connection: Connection) -> list[Subscriber]:
    statement = "SELECT * FROM subscribers ORDER BY lower(address), basin NULLS FIRST"
    return fetch(connection, Subscriber, statement)


def save_subscriber(connection: Connection, subscriber: Subscriber) -> None:
    """Subscribing again changes only the language."""
    execute(
        connection,
        """INSERT INTO subscribers VALUES (:address, :basin, :language, :since)
           ON CONFLICT (lower(address), basin) DO UPDATE SET language = :language""",
        **asdict(subscriber),
    )


def remove_subscriber(connection: Connection, address: str, basin: str | None) -> list[Subscriber]:
    """End one basin's subscription or else all of them, and return those ended."""
    return fetch(
        connection,
        Subscriber,
        """DELETE FROM subscribers WHERE lower(address) = lower(:address)
             AND (CAST(:basin AS text) IS NULL OR basin = :basin) RETURNING *""",
        address=address,
        basin=basin,
    )
