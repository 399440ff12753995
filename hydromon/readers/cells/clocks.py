"""Times of day as people and loggers write them, alone or after a date."""

import re
from functools import lru_cache

from hydromon.timed import NO_OFFSET

DAY = 86_400
NO_CLOCK = -1
_CLOCK = re.compile(
    r"(?:(?P<hour>\d\d?)(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"|(?P<run>\d{3,4}|\d{6})) ?(?:h|hs|hrs?|min)? ?(?:(?P<half>[ap])\.? ?m\.?)?"
    r" ?\(?(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[-+−])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?\)?",
    re.IGNORECASE | re.ASCII,
)
_FRACTION = re.compile(r"0?[.,](\d+)", re.ASCII)
# A serial and its fraction; 202001311215; a whole date and `7h30`, `0730` or `07`
_WITHOUT_COLON = re.compile(
    r"(\d{4,5})([.,]\d+)|(\d{8})[T _]?(\d\d(?:\d\d){0,2}Z?)"
    r"|(\d+[-/.]\w+[-/.]\d+)[T _]+(\d\d?h\w*|\d{1,4}(?: ?(?:Z|UTC|[AaPp][Mm]))?)",
    re.ASCII,
)
_JOINT = re.compile(r"(?:(?<=\d)[tT_]| (?:[àa]s|at|-) ?|[ ,])+$")


def day_and_clock(stamp: str) -> tuple[str, str]:
    """Cut a stamp in two. Loggers repeat both halves, so each is worked out only once."""
    colon = stamp.find(":")
    if colon > 2:
        cut = colon - 2 if stamp[colon - 2].isdigit() else colon - 1
        return stamp[:cut], stamp[cut:]
    found = _WITHOUT_COLON.fullmatch(stamp)
    if not found or not found.lastindex:
        return stamp, ""
    return found[found.lastindex - 1], found[found.lastindex]


def without_joint(day: str) -> str:
    """The first half of a stamp, less the `T` or the like that led to its clock."""
    return _JOINT.sub("", day)


@lru_cache(maxsize=4096)
def time_in(clock: str) -> str | None:
    """A clock as `07:00:00` or `07:00:00-03:00`; empty if there is none, None if it is no time."""
    parts = seconds_and_offset(clock)
    if parts is None or parts[0] == NO_CLOCK:
        return None if parts is None else ""
    return spelt_time(*parts)


def spelt_time(seconds: int, offset: int) -> str:
    if seconds == NO_CLOCK:
        return ""
    time = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if offset == NO_OFFSET:
        return time
    return f"{time}{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"


@lru_cache(maxsize=4096)
def seconds_and_offset(clock: str) -> tuple[int, int] | None:
    """Seconds into the day, which 24:00 fills, and minutes east of UTC."""
    if not clock:
        return NO_CLOCK, NO_OFFSET
    if fraction := _FRACTION.fullmatch(clock):
        return _of_fraction(fraction[1]), NO_OFFSET
    found = _CLOCK.fullmatch(clock)
    if not found:
        return None
    hour, minute, second = found["hour"], found["minute"], found["second"]
    if run := found["run"] and found["run"].zfill(4):
        hour, minute, second = run[:2], run[2:4], run[4:]
    hours, minutes, seconds = int(hour), int(minute or 0), float((second or "0").replace(",", "."))
    if found["half"] and hours <= 12:
        hours = hours % 12 + 12 * (found["half"].lower() == "p")
    total = hours * 3600 + minutes * 60 + round(seconds)
    east = int(found["hours"] or 0) * 60 + int(found["minutes"] or 0)
    if minutes > 59 or seconds > 60 or total > DAY or east > 14 * 60:
        return None
    if found["sign"]:
        return total, east if found["sign"] == "+" else -east
    return total, 0 if found["utc"] else NO_OFFSET


def has_hour(time: str) -> bool:
    """Whether a time is one other than midnight."""
    seconds = (seconds_and_offset(time) or (NO_CLOCK,))[0]
    return 0 < seconds < DAY


def _of_fraction(digits: str) -> int:
    """A spreadsheet's part of a day, as the whole minute that its digits could stand for."""
    seconds = float(f"0.{digits}") * DAY
    if not seconds:
        return NO_CLOCK
    minute = round(seconds / 60) * 60
    return minute if abs(seconds - minute) <= DAY / 10 ** min(len(digits), 9) else round(seconds)
