"""Who changed what, for the things that are edited in place, such as a station's name."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, select

from hydromon.store.sql import (
    add_row,
    columns,
    fetch,
)
from hydromon.store.tables import changes


@dataclass(frozen=True)
class Author:
    """Who makes a change, and when."""

    who: str
    now: datetime


@dataclass(frozen=True)
class Change:
    made_at: datetime
    who: str
    detail: dict[str, Any]


def record_change(
    connection: Connection, author: Author, subject: str, key: str, detail: dict[str, Any]
) -> None:
    change = Change(author.now, author.who, detail)
    add_row(connection, changes, subject=subject, key=key, **vars(change))


def changes_to(connection: Connection, subject: str, key: str) -> list[Change]:
    found = select(*columns(changes, Change)).filter_by(subject=subject, key=key)
    return fetch(connection, Change, found.order_by(changes.c.id.desc()))
