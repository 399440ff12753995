"""How far each series has been fetched from ANA's service."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection

from hydromon.store.sql import execute, fetch


@dataclass(frozen=True)
class Fetched:
    station: str
    variable: str
    first_month: date
    last_month: date
    """Every month from the first to the last has been asked for."""
    revisions_through: date


def fetched_series(connection: Connection) -> list[Fetched]:
    return fetch(
        connection,
        Fetched,
        """SELECT station, variable, first_month, last_month, revisions_through
           FROM fetches JOIN series s ON s.id = fetches.series ORDER BY station, variable""",
    )


def save_fetched(connection: Connection, fetched: Fetched) -> None:
    execute(
        connection,
        """INSERT INTO fetches
           SELECT id, :first_month, :last_month, :revisions_through FROM series
           WHERE station = :station AND variable = :variable
           ON CONFLICT (series) DO UPDATE SET
               first_month = :first_month, last_month = :last_month,
               revisions_through = :revisions_through""",
        **vars(fetched),
    )
