"""Sessions, and the attempts to start one that have not succeeded."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, delete, func, select
from sqlalchemy.dialects.postgresql import insert

from hydromon.store.sql import execute, fetch_one, where_given
from hydromon.store.tables import login_attempts, sessions, users
from hydromon.store.users import User


@dataclass(frozen=True)
class Attempts:
    """How many share a name, an address, and both."""

    name: int
    address: int
    both: int


def add_session(connection: Connection, digest: str, owner: str, expires_at: datetime) -> None:
    execute(connection, insert(sessions), digest=digest, owner=owner, expires_at=expires_at)


def session_owner(connection: Connection, digest: str, now: datetime) -> User | None:
    valid = sessions.c.digest == digest, sessions.c.expires_at > now, ~users.c.disabled
    return fetch_one(connection, User, select(users).join(sessions).where(*valid))


def end_session(connection: Connection, digest: str) -> None:
    execute(connection, delete(sessions).filter_by(digest=digest))


def end_sessions_of(connection: Connection, owner: str) -> None:
    execute(connection, delete(sessions).filter_by(owner=owner))


def drop_expired(connection: Connection, now: datetime, attempts_before: datetime) -> None:
    execute(connection, delete(sessions).where(sessions.c.expires_at <= now))
    execute(connection, delete(login_attempts).where(login_attempts.c.made_at <= attempts_before))


def count_attempts(connection: Connection, name_digest: str, address: str) -> Attempts:
    name, place = where_given(login_attempts, name_digest=name_digest, address=address)
    counts = select(*(func.count().filter(each) for each in (name, place, name & place)))
    return Attempts(*execute(connection, counts.select_from(login_attempts)).one())


def add_attempt(connection: Connection, name_digest: str, address: str, now: datetime) -> None:
    values = {"name_digest": name_digest, "address": address, "made_at": now}
    execute(connection, insert(login_attempts), **values)


def forget_attempts(connection: Connection, name_digest: str, address: str | None = None) -> None:
    made = where_given(login_attempts, name_digest=name_digest, address=address)
    execute(connection, delete(login_attempts).where(*made))
