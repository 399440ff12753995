"""Sessions, and the attempts to start one that have not succeeded."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection

from hydromon.store.sql import execute, fetch
from hydromon.store.users import User


@dataclass(frozen=True)
class Attempts:
    """How many share a name, an address, and both."""

    name: int
    address: int
    both: int


def add_session(connection: Connection, digest: str, owner: str, expires_at: datetime) -> None:
    statement = "INSERT INTO sessions VALUES (:digest, :owner, :expires_at)"
    execute(connection, statement, digest=digest, owner=owner, expires_at=expires_at)


def session_owner(connection: Connection, digest: str, now: datetime) -> User | None:
    found = fetch(
        connection,
        User,
        """SELECT users.* FROM sessions JOIN users ON name = owner
           WHERE digest = :digest AND expires_at > :now AND NOT disabled""",
        digest=digest,
        now=now,
    )
    return found[0] if found else None


def end_session(connection: Connection, digest: str) -> None:
    execute(connection, "DELETE FROM sessions WHERE digest = :digest", digest=digest)


def end_sessions_of(connection: Connection, owner: str) -> None:
    execute(connection, "DELETE FROM sessions WHERE owner = :owner", owner=owner)


def drop_expired(connection: Connection, now: datetime, attempts_before: datetime) -> None:
    execute(connection, "DELETE FROM sessions WHERE expires_at <= :now", now=now)
    execute(connection, "DELETE FROM login_attempts WHERE made_at <= :then", then=attempts_before)


def count_attempts(connection: Connection, name_digest: str, address: str) -> Attempts:
    [attempts] = fetch(
        connection,
        Attempts,
        """SELECT count(*) FILTER (WHERE name_digest = :name) AS name,
                  count(*) FILTER (WHERE address = :address) AS address,
                  count(*) FILTER (WHERE name_digest = :name AND address = :address) AS both
           FROM login_attempts""",
        name=name_digest,
        address=address,
    )
    return attempts


def add_attempt(connection: Connection, name_digest: str, address: str, now: datetime) -> None:
    statement = "INSERT INTO login_attempts VALUES (:name, :address, :now)"
    execute(connection, statement, name=name_digest, address=address, now=now)


def forget_attempts(connection: Connection, name_digest: str, address: str | None = None) -> None:
    execute(
        connection,
        """DELETE FROM login_attempts
           WHERE name_digest = :name AND address = coalesce(:address, address)""",
        name=name_digest,
        address=address,
    )
