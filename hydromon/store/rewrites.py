"""Records that a delivery changed much of, which nobody has yet confirmed."""

from collections.abc import Collection
from dataclasses import dataclass

from sqlalchemy import Connection, delete, select

from hydromon.messages import Message
from hydromon.store import tables
from hydromon.store.sql import among, execute, fetch, save_row


@dataclass(frozen=True)
class Rewrite:
    series: int
    station: str
    variable: str
    delivery: int
    changed: int
    months: int
    """Of so many that the record had before."""

    @property
    def message(self) -> Message:
        return Message(
            "delivery %(delivery)s rewrote %(changed)s of the %(months)s months of %(station)s "
            "%(variable)s: confirm it, or retract it",
            **{name: value for name, value in vars(self).items() if name != "series"},
        )


def open_rewrites(connection: Connection) -> list[Rewrite]:
    rewrites, series = tables.rewrites, tables.series
    found = select(rewrites, series.c.station, series.c.variable).join_from(rewrites, series)
    return fetch(connection, Rewrite, found.order_by("delivery", "station", "variable"))


def save_rewrite(connection: Connection, rewrite: Rewrite) -> None:
    save_row(
        connection, tables.rewrites, **{c.name: vars(rewrite)[c.name] for c in tables.rewrites.c}
    )


def close_rewrites(connection: Connection, series: Collection[int]) -> None:
    execute(connection, delete(tables.rewrites).where(among(tables.rewrites.c.series, series)))
