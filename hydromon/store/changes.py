"""Who changed what, for the things that are edited in place, such as a station's name."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection

from hydromon.store.sql import as_json, execute, fetch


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
    execute(
        connection,
        """INSERT INTO changes (made_at, who, subject, key, detail)
           VALUES (:now, :who, :subject, :key, CAST(:detail AS jsonb))""",
        now=author.now,
        who=author.who,
        subject=subject,
        key=key,
        detail=as_json(detail),
    )


def changes_to(connection: Connection, subject: str, key: str) -> list[Change]:
    return fetch(
        connection,
        Change,
        """SELECT made_at, who, detail FROM changes
           WHERE subject = :subject AND key = :key ORDER BY id DESC""",
        subject=subject,
        key=key,
    )
