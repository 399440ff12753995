"""The people who use the console and the API."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, get_args

from sqlalchemy import Connection

from hydromon.store.sql import execute, fetch, lock_until_commit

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
    return fetch(connection, User, "SELECT * FROM users ORDER BY name")


def find_user(connection: Connection, name: str) -> User | None:
    found = fetch(connection, User, "SELECT * FROM users WHERE name = :name", name=name)
    return found[0] if found else None


def save_user(connection: Connection, user: User) -> None:
    execute(
        connection,
        """INSERT INTO users VALUES (:name, :role, :password_hash, :disabled, :created_at)
           ON CONFLICT (name) DO UPDATE
           SET role = :role, password_hash = :password_hash, disabled = :disabled""",
        **vars(user),
    )
