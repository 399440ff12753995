"""Bulletins that have not been published: at most one for a month and basin."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import Connection, delete, insert, select

from hydromon.messages import Message, joined
from hydromon.store.bulletins import FORMATS, Documents, bulletin_name, file_rows
from hydromon.store.sql import (
    add_row,
    columns,
    execute,
    fetch,
    fetch_binary,
    fetch_one,
    scalar,
    where_given,
)
from hydromon.store.tables import draft_files, drafts


@dataclass(frozen=True)
class Draft:
    month: date
    basin: str | None
    revision: int
    """The one that it would be."""
    cut_off_day: int
    made_at: datetime
    who: str
    for_approval: bool
    """Only a person may publish it. Any other goes out by itself once its holds are lifted."""
    holds: list[Message]
    """Why it must not go out unattended."""
    doubts: list[Message]
    """What else to look at before approving it."""
    id: int = 0

    @property
    def message(self) -> Message:
        name = bulletin_name(self.month, self.basin)
        if self.holds:
            why = joined("; ", self.holds)
            return Message("the bulletin of %(month)s is held: %(why)s", month=name, why=why)
        return Message("the draft of %(month)s awaits approval", month=name)

    def is_overdue(self, now: datetime) -> bool:
        """Whoever asked for it is given a day."""
        return bool(self.holds) or now - self.made_at > timedelta(1)


@dataclass(frozen=True)
class DraftFile:
    language: str
    format: str
    name: str


_DRAFTS = select(*columns(drafts, Draft))


def list_drafts(connection: Connection, month: date | None = None) -> list[Draft]:
    found = _DRAFTS.where(*where_given(drafts, month=month))
    return fetch(
        connection, Draft, found.order_by(drafts.c.month.desc(), drafts.c.basin.nulls_first())
    )


def draft_of(connection: Connection, month: date, basin: str | None) -> Draft | None:
    return fetch_one(connection, Draft, _DRAFTS.filter_by(month=month, basin=basin))


def draft_contents(connection: Connection, draft: Draft) -> dict[str, Any] | None:
    contents: dict[str, Any] | None = scalar(
        connection, select(drafts.c.contents).filter_by(id=draft.id)
    )
    return contents


def save_draft(
    connection: Connection, draft: Draft, contents: dict[str, Any], stem: str, documents: Documents
) -> Draft:
    """Under a new number, so that whoever read the last one cannot approve this unread."""
    drop_draft(connection, draft.month, draft.basin)
    number = add_row(connection, drafts, **vars(draft), contents=contents)
    for row in file_rows(stem, documents):
        if row["format"] in FORMATS:
            execute(connection, insert(draft_files), draft=number, **row)
    return replace(draft, id=number)


def drop_draft(connection: Connection, month: date, basin: str | None) -> None:
    execute(connection, delete(drafts).filter_by(month=month, basin=basin))


def files_of_draft(connection: Connection, draft: Draft) -> list[DraftFile]:
    found = select(*columns(draft_files, DraftFile)).filter_by(draft=draft.id)
    return fetch(connection, DraftFile, found.order_by("name"))


def draft_file_content(connection: Connection, name: str) -> bytes | None:
    rows = fetch_binary(connection, "SELECT content FROM draft_files WHERE name = :name", name=name)
    return rows[0][0] if rows else None
