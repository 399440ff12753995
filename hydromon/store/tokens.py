"""API tokens. A token acts as its owner, with whatever role the owner has at the time."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, Numeric, literal, select, update

from hydromon.store.sql import (
    add_row,
    columns,
    fetch,
    fetch_one,
    where_given,
)
from hydromon.store.tables import tokens, users
from hydromon.store.users import User


@dataclass(frozen=True)
class Token:
    id: int
    owner: str
    label: str
    created_at: datetime
    used_at: datetime | None
    revoked_at: datetime | None


def add_token(connection: Connection, digest: str, owner: str, label: str, now: datetime) -> int:
    return add_row(connection, tokens, digest=digest, owner=owner, label=label, created_at=now)


def list_tokens(connection: Connection, owner: str | None = None) -> list[Token]:
    """Newest first."""
    found = select(*columns(tokens, Token)).where(*where_given(tokens, owner=owner))
    return fetch(connection, Token, found.order_by(tokens.c.id.desc()))


def mark_revoked(connection: Connection, number: int, now: datetime) -> Token | None:
    """None if no token in force has that number, however large."""
    in_force = update(tokens).filter_by(id=literal(number, Numeric), revoked_at=None)
    revoked = in_force.values(revoked_at=now).returning(*columns(tokens, Token))
    return fetch_one(connection, Token, revoked)


def use_token(connection: Connection, digest: str, now: datetime) -> User | None:
    """Note the use, and return the owner; None if the token opens nothing."""
    in_force = update(tokens).filter_by(digest=digest, revoked_at=None)
    used = in_force.where(tokens.c.owner == users.c.name, ~users.c.disabled).values(used_at=now)
    return fetch_one(connection, User, used.returning(*(c.label(c.name) for c in users.c)))
