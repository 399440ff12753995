"""What hydromon tells an operator, kept as a value until the reader's language is known.

A message's text is an English literal with `%(name)s` placeholders, and is the key to its
translation in `templates/locales/`. A value named `variable` is translated too. `str` gives the
English, which the command line, the API and the logs use.
"""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

T = TypeVar("T")

_MOST_LISTED = 20
_VERBATIM = "%(text)s"


class Message:
    __slots__ = ("text", "values")

    def __init__(self, text: str, /, **values: object) -> None:
        """A value may be another message, or anything that has one, such as an error."""
        self.text = text
        self.values = {name: _kept(value) for name, value in values.items()}

    def filled(self, **values: object) -> "Message":
        return Message(self.text, **self.values | values)

    def to_json(self) -> Any:
        if self.text in ("", _VERBATIM):
            return str(self)
        values = {n: v.to_json() if isinstance(v, Message) else v for n, v in self.values.items()}
        return {"text": self.text, "values": values}

    @staticmethod
    def from_json(stored: Any) -> "Message":
        """Plain text, which is all that release 1.0 stored, stays as it is."""
        if isinstance(stored, str):
            return verbatim(stored)
        values = stored["values"].items()
        inner = {n: Message.from_json(v) if isinstance(v, dict) else v for n, v in values}
        return Message(stored["text"], **inner)

    def __str__(self) -> str:
        return self.text % {n: f"{v:g}" if type(v) is float else v for n, v in self.values.items()}

    def __repr__(self) -> str:
        return repr(str(self))

    def __bool__(self) -> bool:
        return bool(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


def verbatim(text: object) -> Message:
    """Words that are not ours to translate: a name, or what the system or a server said."""
    return Message(_VERBATIM, text=text) if text != "" else NOTHING


def joined(separator: str, parts: Iterable[object]) -> Message:
    """The parts that are not empty, with punctuation between."""
    values = {str(at): part for at, part in enumerate(filter(None, parts))}
    return Message(separator.join(f"%({name})s" for name in values), **values)


def shortened(items: Sequence[T], most: int = _MOST_LISTED) -> list[T | Message]:
    rest = len(items) - most
    return [*items[:most], Message("and %(count)s more", count=rest)] if rest > 1 else list(items)


def _kept(value: object) -> "Message | float | str":
    if isinstance(message := getattr(value, "message", value), Message):
        return message
    if isinstance(value, float):
        return float(value)
    return value if type(value) is int else str(value)


NOTHING = Message("")
