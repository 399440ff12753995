"""The numbered changes to the data: deliveries, retractions, decisions and rereadings."""

from datetime import date, datetime
from typing import Literal

from sqlalchemy import Connection, func, select

from hydromon.store.changes import Author
from hydromon.store.sql import (
    among,
    lock_until_commit,
    scalar,
)
from hydromon.store.tables import days, observations, revisions


def lock_record(connection: Connection) -> None:
    """One writer at a time, so that revisions commit in the order of their numbers."""
    lock_until_commit(connection, "record")


def new_revision(
    connection: Connection,
    kind: Literal["delivery", "retraction", "decision", "reread"],
    author: Author,
    why: str | None = None,
) -> int:
    """The caller holds `lock_record`."""
    number: int = scalar(
        connection,
        """INSERT INTO revisions
           SELECT coalesce(max(id), 0) + 1, greatest(:now, max(made_at)), :kind, :who, :why
           FROM (SELECT * FROM revisions ORDER BY id DESC LIMIT 1) last RETURNING id""",
        now=author.now,
        kind=kind,
        who=author.who,
        why=why,
    )
    return number


def latest_revision(connection: Connection) -> int:
    """Zero before any data have arrived."""
    return scalar(connection, select(func.max(revisions.c.id))) or 0


def revision_time(connection: Connection, revision: int) -> datetime:
    made_at: datetime = scalar(connection, select(revisions.c.made_at).filter_by(id=revision))
    return made_at


def last_change(connection: Connection, series: list[int], through: date) -> int | None:
    """The last revision that touched these series up to a month."""
    touched = among(observations.c.series, series), observations.c.month <= through
    last: int | None = scalar(connection, select(func.max(observations.c.revision)).where(*touched))
    return last


def last_change_of_days(connection: Connection, series: list[int], through: date) -> int | None:
    """The same for their days, which may change and leave their month as it was."""
    touched = among(days.c.series, series), days.c.month <= through
    last: int | None = scalar(connection, select(func.max(days.c.revision)).where(*touched))
    return last
