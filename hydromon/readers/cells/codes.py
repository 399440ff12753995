"""Station codes and names: as users type them, as tables hold them and as ANA writes them."""

import re
import unicodedata

from hydromon.messages import Message
from hydromon.readers.cells.grid import Cell, as_text
from hydromon.readers.cells.text import tidy
from hydromon.readers.input_file import BadCellError, InputFile, quoted

MAX_CODE_LENGTH = 64
_WHOLE_NUMBER = re.compile(r"([0-9]+)[.,]0{1,2}")
# A spreadsheet may format a code as a number with thousands.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:(?:[.,][0-9]{3}){2,}|(?: [0-9]{3})+)")
_POWER_OF_TEN = re.compile(r"([0-9])[.,]([0-9]+)e\+([0-9]{1,3})", re.IGNORECASE)
_ANA_CODE = re.compile(r"[0-9]{1,8}")


def station_code(text: str) -> str:
    """Trim a code, refusing one that is empty, overlong or holds control characters."""
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text.strip()):
        raise BadCellError(
            Message("the station code %(cell)s holds a control character", cell=quoted(text))
        )
    code = tidy(text).strip()
    if not code:
        raise BadCellError(Message("the station code is empty"))
    if len(code) > MAX_CODE_LENGTH:
        raise BadCellError(
            Message(
                "the station code %(cell)s is over %(most)s characters",
                cell=quoted(code),
                most=MAX_CODE_LENGTH,
            )
        )
    return code


def code_in(cell: Cell) -> str:
    text = as_text(cell)
    if power := _POWER_OF_TEN.fullmatch(text):
        if len(power[2]) != int(power[3]):
            raise BadCellError(
                Message("the station code %(cell)s was rounded by a spreadsheet", cell=quoted(text))
            )
        text = power[1] + power[2]
    if _GROUPED.fullmatch(text):
        text = re.sub("[., ]", "", text)
    whole = _WHOLE_NUMBER.fullmatch(text)
    return station_code(whole[1] if whole else text)


def ana_code(cell: Cell) -> str:
    code = code_in(cell)
    if not _ANA_CODE.fullmatch(code):
        raise BadCellError(
            Message("%(cell)s is not an ANA station code, of up to eight digits", cell=quoted(code))
        )
    return code.zfill(8)


def agreed_station(file: InputFile, stated: str | None, line: int | None) -> str:
    """The station that the file states or, failing that, the one that the user gave."""
    given = file.options.station
    if stated is None:
        if given is None:
            raise file.refusal(Message("the table does not say its station; give --station"), line)
        return given
    if given is not None and given.lstrip("0") != stated.lstrip("0"):
        cause = Message(
            "the file says station %(stated)s, but --station says %(given)s; leave the option out",
            stated=stated,
            given=given,
        )
        raise file.refusal(cause, line)
    # Spreadsheets drop leading zeros, so the longer spelling is the truer.
    return max(stated, given or "", key=len)


def name_in(cell: Cell) -> str | None:
    """The name of a station, river or place, on one line; None where a file has none to give."""
    printable = "".join(letter if letter.isprintable() else " " for letter in as_text(cell))
    name = " ".join(printable.split())
    return None if name.strip("-").upper() in ("", "NA", "N/A", "NULL") else name
