"""How far each errand to an outside service has got."""

from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import Connection, select

from hydromon.store.sql import columns, execute, fetch_one, save_row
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


def bookmarks_of(connection: Connection, service: str) -> dict[str, Bookmark]:
    found = select(bookmarks.c.errand, *columns(bookmarks, Bookmark)).filter_by(service=service)
    return {errand: Bookmark(*rest) for errand, *rest in execute(connection, found)}


def bookmark_of(connection: Connection, service: str, errand: str) -> Bookmark:
    found = select(*columns(bookmarks, Bookmark)).filter_by(service=service, errand=errand)
    return fetch_one(connection, Bookmark, found) or Bookmark()


def save_bookmark(connection: Connection, service: str, errand: str, bookmark: Bookmark) -> None:
    save_row(connection, bookmarks, service=service, errand=errand, **vars(bookmark))
