"""Telling who someone is: by password, with a limit on guesses; by session; by API token."""

import logging
from datetime import datetime, timedelta

from hydromon.accounts.credentials import digest, new_secret, password_matches
from hydromon.accounts.users import plain_name
from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.installation import Installation
from hydromon.store import logins
from hydromon.store.tokens import use_token
from hydromon.store.users import User, find_user, lock_users

# The limit for a name from all addresses, or an address with all names, as a multiple of that for
# the pair. It is looser, so that one stranger cannot lock a user out, nor one user an office.
_WIDER = 4

log = logging.getLogger(__name__)


class LockedOutError(InputError):
    """Too many wrong passwords of late."""


def log_in(
    installation: Installation, name: str, password: str, address: str, now: datetime
) -> str:
    """Start a session, and return its secret."""
    user = check_password(installation, name, password, address, now)
    secret = new_secret()
    expires_at = now + timedelta(hours=installation.settings.web.session_hours)
    with installation.database.transaction() as connection:
        lock_users(connection)
        # A password that was replaced while it was being checked must start no session.
        if find_user(connection, user.name) != user:
            raise _wrong()
        logins.add_session(connection, digest(secret), user.name, expires_at)
    log.info("%s logged in from %s.", user.name, address)
    return secret


def check_password(
    installation: Installation, name: str, password: str, address: str, now: datetime
) -> User:
    name = plain_name(name)
    user = _admit_attempt(installation, name, address, now)
    matches = password_matches(password, user.password_hash if user else None)
    if not user or not matches or user.disabled:
        log.warning("Login failed for %s from %s.", user.name if user else "a stranger", address)
        raise _wrong()
    with installation.database.transaction() as connection:
        logins.forget_attempts(connection, digest(name), address)
    return user


def log_out(installation: Installation, secret: str) -> None:
    with installation.database.transaction() as connection:
        logins.end_session(connection, digest(secret))


def user_of_session(installation: Installation, secret: str, now: datetime) -> User | None:
    with installation.database.transaction() as connection:
        return logins.session_owner(connection, digest(secret), now)


def user_of_token(installation: Installation, secret: str, now: datetime) -> User | None:
    with installation.database.transaction() as connection:
        return use_token(connection, digest(secret), now)


def _admit_attempt(
    installation: Installation, name: str, address: str, now: datetime
) -> User | None:
    """An attempt counts before it is judged, so that guesses sent together gain nothing."""
    settings = installation.settings.web
    most, minutes = settings.login_attempts, settings.lockout_minutes
    with installation.database.transaction() as connection:
        lock_users(connection)
        logins.drop_expired(connection, now, now - timedelta(minutes=minutes))
        made = logins.count_attempts(connection, digest(name), address)
        if made.both >= most or max(made.name, made.address) >= _WIDER * most:
            raise LockedOutError(
                Message(
                    "too many wrong passwords: try again in %(minutes)s minutes", minutes=minutes
                )
            )
        logins.add_attempt(connection, digest(name), address, now)
        return find_user(connection, name)


def _wrong() -> InputError:
    return InputError(Message("the name or the password is wrong"))
