"""Published bulletins and their files. The folder of bulletins is a copy of these."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection

from hydromon.store.changes import Author
from hydromon.store.sql import as_json, execute, fetch, scalar


@dataclass(frozen=True)
class Edition:
    """One revision of one month's bulletin, for the network or a basin."""

    id: int
    month: date
    basin: str | None
    revision: int
    data_revision: int
    issued_at: datetime
    who: str


@dataclass(frozen=True)
class BulletinFile:
    bulletin: int
    language: str
    format: str
    name: str
    """Its path under the folder of bulletins."""


def list_editions(
    connection: Connection, month: date | None = None, limit: int | None = None, offset: int = 0
) -> list[Edition]:
    """The latest month first and, within it, the network's latest revision first."""
    return fetch(
        connection,
        Edition,
        """SELECT id, month, basin, revision, data_revision, issued_at, who FROM bulletins
           WHERE month = coalesce(:month, month)
           ORDER BY month DESC, basin NULLS FIRST, revision DESC LIMIT :limit OFFSET :offset""",
        month=month,
        limit=limit,
        offset=offset,
    )


def latest_edition(connection: Connection, month: date, basin: str | None) -> Edition | None:
    return next((each for each in list_editions(connection, month) if each.basin == basin), None)


def contents_of(connection: Connection, edition: Edition) -> dict[str, Any]:
    return dict(scalar(connection, "SELECT contents FROM bulletins WHERE id = :id", id=edition.id))


def add_edition(
    connection: Connection,
    author: Author,
    month: date,
    basin: str | None,
    revision: int,
    data_revision: int,
    contents: dict[str, Any],
) -> Edition:
    values: dict[str, Any] = {
        "month": month,
        "basin": basin,
        "revision": revision,
        "data_revision": data_revision,
        "issued_at": author.now,
        "who": author.who,
    }
    number = scalar(
        connection,
        """INSERT INTO bulletins (month, basin, revision, data_revision, issued_at, who, contents)
           VALUES (:month, :basin, :revision, :data_revision, :issued_at, :who,
                   CAST(:contents AS jsonb))
           RETURNING id""",
        contents=as_json(contents),
        **values,
    )
    return Edition(id=number, **values)


def add_file(connection: Connection, file: BulletinFile, content: bytes) -> None:
    execute(
        connection,
        "INSERT INTO bulletin_files VALUES (:bulletin, :language, :format, :name, :content)",
        content=content,
        **vars(file),
    )


def files_of(connection: Connection, editions: list[Edition]) -> list[BulletinFile]:
    return fetch(
        connection,
        BulletinFile,
        """SELECT bulletin, language, format, name FROM bulletin_files
           WHERE bulletin = ANY(:editions) ORDER BY name""",
        editions=[edition.id for edition in editions],
    )


def file_content(connection: Connection, name: str) -> bytes | None:
    statement = "SELECT content FROM bulletin_files WHERE name = :name"
    content: bytes | None = scalar(connection, statement, name=name)
    return content
