"""Errors whose message is written for the user, and shown with no traceback."""


class HydromonError(Exception):
    """A refusal or failure that the user can act on."""


class InputError(HydromonError, ValueError):
    """A file, series or option that cannot be used as given."""


class TooShortError(InputError):
    """A record with too few values for what was asked of it."""


class NotFoundError(InputError):
    """A station, delivery, forecast or the like that does not exist."""


def explain(error: BaseException) -> str:
    """Any error in words. One that nobody foresaw keeps its type, as a clue."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) if isinstance(error, HydromonError) else f"{type(error).__name__}: {error}"
