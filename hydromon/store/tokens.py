"""API tokens. A token acts as its owner, with whatever role the owner has at the time."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection

from hydromon.store.sql import fetch, scalar
from hydromon.store.users import User


@dataclass(frozen=True)
class Token:
    id: int
    owner: str
    label: str
    created_at: datetime
    used_at: datetime | None
    revoked_at: datetime | None


_COLUMNS = "id, owner, label, created_at, used_at, revoked_at"


def add_token(connection: Connection, digest: str, owner: str, label: str, now: datetime) -> int:
    number: int = scalar(
        connection,
        """INSERT INTO tokens (digest, owner, label, created_at)
           VALUES (:digest, :owner, :label, :now) RETURNING id""",
        digest=digest,
        owner=owner,
        label=label,
        now=now,
    )
    return number


def list_tokens(connection: Connection, owner: str | None = None) -> list[Token]:
    """Newest first."""
    statement = (
        f"SELECT {_COLUMNS} FROM tokens WHERE owner = coalesce(:owner, owner) ORDER BY id DESC"
    )
    return fetch(connection, Token, statement, owner=owner)


def mark_revoked(connection: Connection, number: int, now: datetime) -> Token | None:
    """None if no token in force has that number."""
    revoked = fetch(
        connection,
        Token,
        f"""UPDATE tokens SET revoked_at = :now
            WHERE id = CAST(:number AS numeric) AND revoked_at IS NULL RETURNING {_COLUMNS}""",
        number=number,
        now=now,
    )
    return revoked[0] if revoked else None


def use_token(connection: Connection, digest: str, now: datetime) -> User | None:
    """Note the use, and return the owner; None if the token opens nothing."""
    found = fetch(
        connection,
        User,
        """UPDATE tokens SET used_at = :now FROM users
           WHERE digest = :digest AND revoked_at IS NULL AND name = owner AND NOT disabled
           RETURNING users.*""",
        digest=digest,
        now=now,
    )
    return found[0] if found else None
