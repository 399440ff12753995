"""The operator's folder of templates and translations, laid out like the shipped one."""

from pathlib import Path

from hydromon.errors import HydromonError
from hydromon.messages import Message, verbatim
from hydromon.resources import shipped
from hydromon.text import decode

Stamp = tuple[tuple[Path, int, int], ...]


class OverrideError(HydromonError):
    """A template or translation in the operator's folder that cannot be used."""

    @staticmethod
    def at(path: Path, line: int | None, cause: Message) -> "OverrideError":
        place = Message("%(file)s, line %(line)s", file=path, line=line) if line else path
        remedy = Message("%(place)s: %(cause)s. Mend the file, or remove it to use the shipped one")
        return OverrideError(remedy.filled(place=place, cause=cause))


def folders(overrides: Path | None) -> list[Path]:
    """Where to look for a file, the first winning."""
    return [overrides, shipped("templates")] if overrides else [shipped("templates")]


def stamp(overrides: Path | None) -> Stamp:
    """A cache key that changes with the folder, so that a running service sees each edit."""
    files = sorted(path for path in overrides.rglob("*") if path.is_file()) if overrides else []
    return tuple((path, path.stat().st_mtime_ns, path.stat().st_size) for path in files)


def read_override(path: Path) -> str:
    try:
        return decode(path.read_bytes())
    except OSError as error:
        raise OverrideError.at(path, None, verbatim(error.strerror or error)) from None
