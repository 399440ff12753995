"""From bytes to clean text, whatever program saved them."""

import codecs
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

# UTF-32's mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 4096
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
# A stray CR beside a line end starts no line of its own: editors would not count one.
_LINE_END = re.compile(r"\r{0,2}\n(?:\r(?![\r\n]))?|\r")
_INVISIBLE = "\x00\x1a\ufeff\u200b\u200e\u200f\u2060"
_ODD_SPACES = "\xa0\u2007\u2009\u202f"
# UTF-8 that was once opened as Windows-1252 and saved again: VazÃ£o
_GARBLED = re.compile("[ÂÃ][\xa1-\xbf‡ƒ‰“”•Š]")
_WORD = re.compile(r"[^\W_]+")


def text_of(content: bytes) -> str | None:
    """The text with plain line ends and spaces, or None if the bytes are not text."""
    encoding = _wide_encoding(content)
    text = content.decode(encoding, "replace") if encoding else _decode_narrow(content)
    sample = text[:_SAMPLE].rstrip("\x00")
    if len(_CONTROL.findall(sample)) > 2 + len(sample) / 20:
        return None
    if "\r" in text:
        only_pairs = text.count("\r") == text.count("\r\n")
        text = text.replace("\r\n", "\n") if only_pairs else _LINE_END.sub("\n", text)
    return tidy(text)


def tidy(text: str) -> str:
    if text.isascii() and "\x00" not in text and "\x1a" not in text:
        return text
    for letter in _INVISIBLE:
        text = text.replace(letter, "")
    if "Ã" in text or "Â" in text:
        text = _GARBLED.sub(lambda pair: pair[0].encode("cp1252").decode(), text)
    for letter in _ODD_SPACES:
        text = text.replace(letter, " ")
    return unicodedata.normalize("NFC", text)


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Lower-case words with no accents: `Vazão_Média` gives `vazao`, `media`."""
    letters = unicodedata.normalize("NFKD", text[:300]).casefold()
    return tuple(_WORD.findall("".join(c for c in letters if not unicodedata.combining(c))))


def key(cell: object) -> str:
    """A name as it is compared: `Código da Estação` gives `codigodaestacao`."""
    return "".join(words(str(cell)))


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 3 and min(even, odd) < len(sample) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_narrow(content: bytes) -> str:
    """UTF-8, with each byte that is not read as Windows-1252: edited files mix the two."""
    with suppress(UnicodeDecodeError):
        return content.decode()
    if content.decode(errors="ignore").isascii():
        return content.decode("cp1252", "replace")
    escaped = content.decode(errors="surrogateescape")
    return _STRAY_BYTE.sub(lambda stray: _windows_letter(stray[0]), escaped)


def _windows_letter(escaped: str) -> str:
    return escaped.encode(errors="surrogateescape").decode("cp1252", "replace")
