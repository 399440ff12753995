"""Published bulletins and their files. The folder of bulletins is a copy of these."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import Connection, Select, case, func, select
from sqlalchemy.dialects.postgresql import insert

from hydromon.store.changes import Author
from hydromon.store.sql import (
    add_row,
    among,
    columns,
    execute,
    fetch,
    fetch_binary,
    fetch_one,
    scalar,
    where_given,
)
from hydromon.store.tables import bulletin_files, bulletins, withdrawals
from hydromon.text import printable

EditionState = Literal["approved", "replaced", "withdrawn"]
Documents = dict[str, dict[str, bytes]]
"""By language, then by format."""
FORMATS = ("html", "pdf", "csv")
"""Whatever else is kept with an edition is an extract for other documents, and no file."""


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
    state: EditionState = "approved"
    ended_at: datetime | None = None
    """When it was withdrawn or replaced."""
    why_withdrawn: str | None = None


@dataclass(frozen=True)
class BulletinFile:
    bulletin: int
    language: str
    format: str
    name: str
    """Its path under the folder of bulletins."""
    size: int


_next = bulletins.alias("next")
_STATE = case(
    (withdrawals.c.bulletin.is_not(None), "withdrawn"),
    (_next.c.id.is_not(None), "replaced"),
    else_="approved",
)
_EDITIONS = select(
    *columns(bulletins, Edition),
    _STATE.label("state"),
    func.coalesce(withdrawals.c.made_at, _next.c.issued_at).label("ended_at"),
    withdrawals.c.why.label("why_withdrawn"),
).select_from(
    bulletins.outerjoin(withdrawals).outerjoin(
        _next,
        (_next.c.month == bulletins.c.month)
        & _next.c.basin.is_not_distinct_from(bulletins.c.basin)
        & (_next.c.revision == bulletins.c.revision + 1),
    )
)


def bulletin_name(month: date, basin: str | None) -> str:
    return f"{month:%Y-%m} ({printable(basin)})" if basin else f"{month:%Y-%m}"


def list_editions(
    connection: Connection,
    month: date | None = None,
    limit: int | None = None,
    offset: int = 0,
    *,
    standing: bool = False,
) -> list[Edition]:
    """The latest month first and, within it, the network's latest revision first.

    Those that are `standing` have been neither replaced nor withdrawn.
    """
    c = bulletins.c
    found = _EDITIONS.where(*where_given(bulletins, month=month))
    found = found.where(_STATE == "approved") if standing else found
    ordered = found.order_by(c.month.desc(), c.basin.nulls_first(), c.revision.desc())
    return fetch(connection, Edition, ordered.limit(limit).offset(offset))


def standing_ids() -> Select[int]:
    return _EDITIONS.with_only_columns(bulletins.c.id).where(_STATE == "approved")


def edition_numbered(connection: Connection, number: int) -> Edition:
    [edition] = fetch(connection, Edition, _EDITIONS.where(bulletins.c.id == number))
    return edition


def latest_edition(connection: Connection, month: date, basin: str | None) -> Edition | None:
    """It may have been withdrawn."""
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
    own = {name: value for name, value in vars(edition).items() if name in bulletins.c}
    return replace(edition, id=add_row(connection, bulletins, **own, contents=contents, gist=gist))


def add_withdrawal(connection: Connection, edition: Edition, author: Author, why: str) -> None:
    told = {"made_at": author.now, "who": author.who, "why": why}
    execute(connection, insert(withdrawals), bulletin=edition.id, **told)


def file_rows(stem: str, documents: Documents) -> list[dict[str, object]]:
    return [
        {
            "language": language,
            "format": suffix,
            "name": f"{stem}-{language}.{suffix}",
            "content": content,
        }
        for language, formats in documents.items()
        for suffix, content in formats.items()
    ]


def add_files(connection: Connection, edition: Edition, stem: str, documents: Documents) -> None:
    for row in file_rows(stem, documents):
        execute(connection, insert(bulletin_files), bulletin=edition.id, **row)


_FILES = select(
    *columns(bulletin_files, BulletinFile),
    func.octet_length(bulletin_files.c.content).label("size"),
).where(bulletin_files.c.format.in_(FORMATS))


def files_of(connection: Connection, editions: list[Edition]) -> list[BulletinFile]:
    wanted = among(bulletin_files.c.bulletin, [edition.id for edition in editions])
    return fetch(connection, BulletinFile, _FILES.where(wanted).order_by("name"))


def file_named(connection: Connection, name: str) -> BulletinFile | None:
    return fetch_one(connection, BulletinFile, _FILES.where(bulletin_files.c.name == name))


def file_content(connection: Connection, file: BulletinFile) -> bytes:
    """As it was published."""
    statement = "SELECT content FROM bulletin_files WHERE name = :name"
    return bytes(fetch_binary(connection, statement, name=file.name)[0][0])


def extract_of(
    connection: Connection, edition: Edition, language: str, kind: Literal["findings", "front"]
) -> str:
    """In another language if it lacks this one. Release 1.0 kept none."""
    found = select(bulletin_files.c.content).filter_by(bulletin=edition.id, format=kind)
    nearest = found.order_by(bulletin_files.c.language != language).limit(1)
    return bytes(scalar(connection, nearest) or b"").decode()
