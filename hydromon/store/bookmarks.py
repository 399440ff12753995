"""How far each errand to an outside service has got."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import Connection, select, update
from sqlalchemy.dialects.postgresql import insert

from hydromon.store.sql import columns, execute, scalar
from hydromon.store.tables import bookmarks


@dataclass
class Bookmark:
    anchor: date | None = None
    """Where the data ended. The next fetch looks back from here."""
    resume_from: date | None = None
    """Where a long sweep was cut off."""
    revisions_through: date | None = None
    swept_on: date | None = None
    """When the errand last did the thorough round that it does not do daily."""
    done_at: datetime | None = None
    failed: bool = False
    tag: str = ""
    """What was asked for, or which version of it came."""


class Digest(NamedTuple):
    """What a service last said of one day or month, and the delivery that holds it."""

    digest: str
    delivery: int | None


def bookmarks_of(connection: Connection, service: str) -> dict[str, Bookmark]:
    found = select(bookmarks.c.errand, *columns(bookmarks, Bookmark)).filter_by(service=service)
    return {errand: Bookmark(*rest) for errand, *rest in execute(connection, found)}


def save_bookmark(connection: Connection, service: str, errand: str, bookmark: Bookmark) -> None:
    row = insert(bookmarks).values(service=service, errand=errand, digests={}, **vars(bookmark))
    execute(connection, row.on_conflict_do_update(bookmarks.primary_key, set_=vars(bookmark)))


def digests_of(connection: Connection, service: str, errand: str) -> dict[str, Digest]:
    found = select(bookmarks.c.digests).filter_by(service=service, errand=errand)
    return {period: Digest(*each) for period, each in (scalar(connection, found) or {}).items()}


def save_digests(
    connection: Connection, service: str, errand: str, digests: dict[str, Digest]
) -> None:
    """They are many, so they are written only when they change. The bookmark must exist."""
    execute(
        connection, update(bookmarks).filter_by(service=service, errand=errand), digests=digests
    )
