"""Errors whose message is written for the user, and shown with no traceback."""


class HydromonError(Exception):
    """A refusal or failure that the user can act on."""


class InputError(HydromonError, ValueError):
    """A file, series or option that cannot be used as given."""


class TooShortError(InputError):
    """A record with too few values for what was asked of it."""


class NotFoundError(InputError):
    """A station, delivery, forecast or the like that does not exist."""
