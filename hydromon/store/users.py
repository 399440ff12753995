"""The people who use the console and the API."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, get_args

from sqlalchemy import Connection, select

from hydromon.store.sql import (
    fetch,
    fetch_one,
    lock_until_commit,
    save_row,
)
from hydromon.store.tables import users

Role = Literal["viewer", "operator", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)
"""Each may do all that those before it may."""


@dataclass(frozen=True)
class User:
    name: str
    role: Role
    password_hash: str = field(repr=False)
    disabled: bool
    created_at: datetime

    def acts_as(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def lock_users(connection: Connection) -> None:
    lock_until_commit(connection, "users")


def list_users(connection: Connection) -> list[User]:
    return fetch(connection, User, select(users).order_by("name"))


def find_user(connection: Connection, name: str) -> User | None:
    return fetch_one(connection, User, select(users).filter_by(name=name))


def save_user(connection: Connection, user: User) -> None:
    save_row(connection, users, **vars(user))
