"""Reading a language's .po files into one table of messages."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Message as PoEntry
from babel.messages.pofile import PoFileError, read_po

from hydromon.messages import Message
from hydromon.reports.overrides import OverrideError, folders, read_override

Key = tuple[str | None, str]
"""A message's context, and its English (singular) text."""

_PLACEHOLDER = re.compile(r"%(?:%|\((\w+)\)s)")


def read_catalogues(locale: str, overrides: Path | None) -> dict[Key, tuple[str, ...]]:
    """Merge every file of a locale, the operator's last. A plural message has two forms."""
    merged = {}
    for folder in reversed(folders(overrides)):
        for path in sorted((folder / "locales" / locale).glob("*.po")):
            for message in read_messages(path):
                translated = forms(message.string)
                if all(translated) and not message.fuzzy:
                    _check_placeholders(path, message)
                    merged[message.context, forms(message.id)[0]] = translated
    return merged


def read_messages(path: Path) -> Iterator[PoEntry]:
    try:
        catalogue = read_po(io.StringIO(read_override(path)), abort_invalid=True)
    except PoFileError as error:
        raise OverrideError.at(
            path, error.lineno + 1, Message("cannot read %(line)s", line=repr(error.line))
        ) from None
    except (ValueError, LookupError) as error:
        raise OverrideError.at(
            path, None, Message("not a .po file (%(error)s)", error=error)
        ) from None
    return (message for message in catalogue if message.id)


def forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def placeholders(text: str) -> set[str]:
    """The names in a message; a stray per cent sign, which would not format, counts as one."""
    names = set(_PLACEHOLDER.findall(text)) - {""}
    return names | {"%"} if "%" in _PLACEHOLDER.sub("", text) else names


def _check_placeholders(path: Path, message: PoEntry) -> None:
    known = placeholders(" ".join(forms(message.id))) - {"%"}
    if unknown := placeholders(" ".join(forms(message.string))) - known:
        name = min(unknown)
        cause = Message("%(placeholder)s is not in the msgid", placeholder=f"%({name})s")
        if name == "%":
            cause = Message("write a per cent sign as %%%%")
        raise OverrideError.at(path, message.lineno, cause)
