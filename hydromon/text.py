"""Text that people typed or saved."""

import math
import re
import unicodedata
from datetime import datetime, time

from hydromon.errors import InputError
from hydromon.messages import Message


def decode(content: bytes) -> str:
    """Decode a file as editors save it: UTF-8, UTF-16 with its mark, or Windows-1252."""
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def folded(text: str) -> str:
    """Without case or accents, for sorting and searching."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def printable(text: str) -> str:
    """One line that Postgres can store and a terminal can show, whatever bytes it came from."""
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def paragraphs(text: str) -> str:
    """Printable lines, with one blank line between paragraphs."""
    return re.sub(r"\n{3,}", "\n\n", "\n".join(map(printable, text.splitlines()))).strip()


def required_reason(why: str) -> str:
    if not (reason := printable(why)):
        raise InputError(Message("say why: the reason is kept with the change"))
    return reason


def typed_number(text: str, name: str) -> float:
    """Read a number with a decimal point or comma, and no thousands mark."""
    try:
        number = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(
            Message(
                "%(field)s must be a number, such as 1234.5, not %(text)s",
                field=name,
                text=repr(text),
            )
        )
    return number


def typed_moment(text: str) -> datetime:
    """Read an ISO date and time. A date alone stands for the end of that day."""
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        moment = None
    if moment is None or not 1000 <= moment.year < 9999:
        raise InputError(
            Message("%(text)s is not a time such as 2024-03-05T14:30", text=repr(text))
        )
    return moment if ":" in text or "T" in text else datetime.combine(moment, time.max)
