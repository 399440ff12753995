"""Errors whose message is written for the user, and shown with no traceback."""

from dataclasses import dataclass
from typing import Literal

from hydromon.messages import Message, joined, verbatim


class HydromonError(Exception):
    """A refusal or failure that the user can act on."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class InputError(HydromonError, ValueError):
    """A file, series or option that cannot be used as given."""


class TooShortError(InputError):
    """A record with too few values for what was asked of it."""


class NotFoundError(InputError):
    """A station, delivery, forecast or the like that does not exist."""


@dataclass(frozen=True)
class Failure:
    """An error kept as a value, so that one series' or one model's stops no other."""

    detail: Message
    cause: Literal["too_short", "failed"] = "failed"

    @staticmethod
    def of(error: BaseException) -> "Failure":
        return Failure(
            explain(error), "too_short" if isinstance(error, TooShortError) else "failed"
        )


def explain(error: BaseException) -> Message:
    """Any error in words. One that nobody foresaw keeps its type, as a clue."""
    if isinstance(error, HydromonError):
        return error.message
    if isinstance(error, OSError) and error.strerror:
        return joined(": ", [error.filename, error.strerror])
    return verbatim(f"{type(error).__name__}: {error}")
