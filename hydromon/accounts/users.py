"""Adding and changing users and their API tokens. Every change is recorded, with who made it."""

import re
import unicodedata
from dataclasses import replace

from hydromon.accounts.credentials import digest, hash_password, new_secret
from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.work import Work
from hydromon.store import logins, tokens
from hydromon.store.changes import Change, changes_to, record_change
from hydromon.store.database import Connection
from hydromon.store.tokens import Token
from hydromon.store.users import Role, User, find_user, list_users, lock_users, save_user
from hydromon.text import printable

_NAME = re.compile(r"\w[\w.@+-]{0,63}")
_LONGEST_LABEL = 100
# It lets people, and tools that scan for leaked secrets, tell what a token is for.
_TOKEN_PREFIX = "hydromon_"


def plain_name(typed: str) -> str:
    """Names ignore case, which phones change unasked."""
    return printable(unicodedata.normalize("NFKC", typed)).lower()


def user_named(connection: Connection, name: str) -> User:
    if user := find_user(connection, plain_name(name)):
        return user
    raise NotFoundError(
        Message("there is no user %(name)s: `hydromon user list` shows them all", name=repr(name))
    )


def history_of(connection: Connection, user: User) -> list[Change]:
    return changes_to(connection, "user", user.name)


def add_user(work: Work, name: str, role: Role, password: str, *, first: bool = False) -> User:
    """One who is to be the `first` is refused if there is any other."""
    name = plain_name(name)
    if not _NAME.fullmatch(name):
        raise InputError(
            Message("a user's name is up to 64 letters, digits and . _ - + @, with no spaces")
        )
    user = User(name, role, hash_password(password), disabled=False, created_at=work.now)
    with work.database.transaction() as connection:
        lock_users(connection)
        if first and list_users(connection):
            raise InputError(Message("the first user has been made: log in"))
        if find_user(connection, name):
            raise InputError(Message("user %(name)s exists", name=name))
        save_user(connection, user)
        _record(work, connection, name, role=[None, role])
    return user


def set_role(work: Work, name: str, role: Role) -> None:
    with work.database.transaction() as connection:
        user = _locked(connection, name)
        if user.role != role:
            save_user(connection, replace(user, role=role))
            _record(work, connection, user.name, role=[user.role, role])


def set_disabled(work: Work, name: str, disabled: bool) -> None:
    """A disabled user is logged out, and their tokens open nothing until they are enabled."""
    with work.database.transaction() as connection:
        user = _locked(connection, name)
        if user.disabled != disabled:
            save_user(connection, replace(user, disabled=disabled))
            logins.end_sessions_of(connection, user.name)
            _record(work, connection, user.name, disabled=[user.disabled, disabled])


def set_password(work: Work, name: str, password: str) -> None:
    """It logs the user out everywhere, and lifts a lockout."""
    password_hash = hash_password(password)
    with work.database.transaction() as connection:
        user = _locked(connection, name)
        save_user(connection, replace(user, password_hash=password_hash))
        logins.end_sessions_of(connection, user.name)
        logins.forget_attempts(connection, digest(user.name))
        _record(work, connection, user.name, password="changed")


def add_token(work: Work, name: str, label: str) -> tuple[int, str]:
    """Return the token's number and its secret, which cannot be had again."""
    label = printable(label)
    if len(label) > _LONGEST_LABEL:
        raise InputError(
            Message(
                "%(field)s is longer than %(most)s characters", field="label", most=_LONGEST_LABEL
            )
        )
    secret = _TOKEN_PREFIX + new_secret()
    with work.database.transaction() as connection:
        user = user_named(connection, name)
        number = tokens.add_token(connection, digest(secret), user.name, label, work.now)
        _record(work, connection, user.name, token=[None, number])
    return number, secret


def revoke_token(work: Work, number: int) -> Token:
    with work.database.transaction() as connection:
        token = tokens.mark_revoked(connection, number, work.now)
        if token is None:
            raise NotFoundError(Message("there is no token %(number)s in force", number=number))
        _record(work, connection, token.owner, token=[number, None])
    return token


def _locked(connection: Connection, name: str) -> User:
    lock_users(connection)
    return user_named(connection, name)


def _record(work: Work, connection: Connection, name: str, **detail: object) -> None:
    record_change(connection, work.author, "user", name, detail)
