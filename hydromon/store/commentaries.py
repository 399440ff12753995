"""A hydrologist's own words on a month, and who signs them."""

from datetime import date, datetime

from sqlalchemy import Connection, select

from hydromon.commentary import Commentary
from hydromon.store.changes import Author
from hydromon.store.sql import add_row, columns, fetch_one
from hydromon.store.tables import commentaries


def commentary_on(
    connection: Connection, month: date, basin: str | None, at: datetime | None = None
) -> Commentary:
    """The one that stands, or stood `at` a moment."""
    found = select(*columns(commentaries, Commentary)).filter_by(month=month, basin=basin)
    found = found.where(commentaries.c.made_at <= at) if at else found
    latest = found.order_by(commentaries.c.id.desc()).limit(1)
    return fetch_one(connection, Commentary, latest) or Commentary()


def add_commentary(
    connection: Connection, author: Author, month: date, basin: str | None, commentary: Commentary
) -> None:
    """Unless it is the one that stands."""
    if commentary != commentary_on(connection, month, basin):
        about = {"month": month, "basin": basin, "who": author.who, "made_at": author.now}
        add_row(connection, commentaries, **about, **vars(commentary))
