"""Passwords and random secrets, and the hashes that are stored in their place."""

import secrets
import threading
import unicodedata
from hashlib import sha256

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from hydromon.errors import InputError
from hydromon.messages import Message

SHORTEST_PASSWORD = 10
_LONGEST_PASSWORD = 1000

_hasher = PasswordHasher()
# Each hash takes 64 MB, so a flood of logins has to queue.
_turns = threading.BoundedSemaphore(2)


def hash_password(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        raise InputError(
            Message(
                "a password needs %(least)s to %(most)s characters",
                least=SHORTEST_PASSWORD,
                most=_LONGEST_PASSWORD,
            )
        )
    with _turns:
        return _hasher.hash(_encoded(password))


def password_matches(password: str, stored: str | None) -> bool:
    """With nothing stored it takes just as long, so that timing does not tell who has a login."""
    with _turns:
        if stored is None:
            _hasher.hash(_encoded(password))
            return False
        try:
            return _hasher.verify(stored, _encoded(password))
        except (VerificationError, InvalidHashError):
            return False


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    """A fast hash is enough for 256 random bits, which cannot be guessed at any speed."""
    return sha256(_encoded(secret)).hexdigest()


def _encoded(text: str) -> bytes:
    # Keyboards differ in whether "ã" is one character or two.
    return unicodedata.normalize("NFKC", text).encode(errors="backslashreplace")
