"""Published bulletins and their files. The folder of bulletins is a copy of these."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, select
from sqlalchemy.dialects.postgresql import insert

from hydromon.store.sql import add_row, among, columns, execute, fetch, scalar, where_given
from hydromon.store.tables import bulletin_files, bulletins


@dataclass(frozen=True)
class Edition:
    """One revision of one month's bulletin, for the network or a basin."""

    month: date
    basin: str | None
    revision: int
    data_revision: int
    issued_at: datetime
    who: str
    minor: bool = False
    """It differs too little from the last one that was not for its readers to be told."""
    cut_off_day: int = 0
    """The last day of the next month that its forecasts might see."""
    id: int = 0
    """Zero until it is stored."""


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
    c = bulletins.c
    found = select(*columns(bulletins, Edition)).where(*where_given(bulletins, month=month))
    ordered = found.order_by(c.month.desc(), c.basin.nulls_first(), c.revision.desc())
    return fetch(connection, Edition, ordered.limit(limit).offset(offset))


def latest_edition(connection: Connection, month: date, basin: str | None) -> Edition | None:
    return next((each for each in list_editions(connection, month) if each.basin == basin), None)


def contents_of(connection: Connection, edition: Edition) -> dict[str, Any]:
    return dict(scalar(connection, select(bulletins.c.contents).filter_by(id=edition.id)))


def last_told_gist(connection: Connection, month: date, basin: str | None) -> dict[str, Any] | None:
    """Of the latest edition that is not minor. Release 1.0 kept none."""
    told = select(bulletins.c.gist).filter_by(month=month, basin=basin, minor=False)
    gist: dict[str, Any] | None = scalar(connection, told.order_by(bulletins.c.revision.desc()))
    return gist


def add_edition(
    connection: Connection, edition: Edition, contents: dict[str, Any], gist: dict[str, Any]
) -> Edition:
    number = add_row(connection, bulletins, **vars(edition), contents=contents, gist=gist)
    return replace(edition, id=number)


def add_file(connection: Connection, file: BulletinFile, content: bytes) -> None:
    execute(connection, insert(bulletin_files), **vars(file), content=content)


def files_of(connection: Connection, editions: list[Edition]) -> list[BulletinFile]:
    wanted = among(bulletin_files.c.bulletin, [edition.id for edition in editions])
    found = select(*columns(bulletin_files, BulletinFile)).where(wanted).order_by("name")
    return fetch(connection, BulletinFile, found)


def file_content(connection: Connection, name: str) -> bytes | None:
    content: bytes | None = connection.scalar(select(bulletin_files.c.content).filter_by(name=name))
    return content
