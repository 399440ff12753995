"""Text that people typed or saved."""

import math

from hydromon.errors import InputError


def decode(content: bytes) -> str:
    """Decode a file as editors save it: UTF-8, UTF-16 with its mark, or Windows-1252."""
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def printable(text: str) -> str:
    """One line that Postgres can store and a terminal can show, whatever bytes it came from."""
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def typed_number(text: str, name: str) -> float:
    """Read a number with a decimal point or comma, and no thousands mark."""
    try:
        number = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} must be a number, such as 1234.5, not {text!r}")
    return number
