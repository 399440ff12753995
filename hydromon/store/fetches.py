"""How far each series has been fetched from ANA's service."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, select

from hydromon.store.sql import (
    columns,
    fetch,
    save_row,
    scalar,
)
from hydromon.store.tables import fetches, series


@dataclass(frozen=True)
class Fetched:
    station: str
    variable: str
    first_month: date
    last_month: date
    """Every month from the first to the last has been asked for."""
    revisions_through: date


def fetched_series(connection: Connection) -> list[Fetched]:
    found = select(*columns(series, Fetched), *columns(fetches, Fetched)).join_from(fetches, series)
    return fetch(connection, Fetched, found.order_by("station", "variable"))


def save_fetched(connection: Connection, fetched: Fetched) -> None:
    span = dict(vars(fetched))
    named = select(series.c.id).filter_by(
        station=span.pop("station"), variable=span.pop("variable")
    )
    save_row(connection, fetches, series=scalar(connection, named), **span)
