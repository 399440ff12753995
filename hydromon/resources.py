"""Where the folders that ship with the package are."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent


def shipped(folder: Literal["jobs", "migrations", "templates", "data"]) -> Path:
    """A wheel holds these folders inside the package; a checkout keeps most beside it."""
    inside = _PACKAGE / folder
    return inside if inside.is_dir() else _PACKAGE.parent / folder
