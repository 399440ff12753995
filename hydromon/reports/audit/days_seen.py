"""How much of their first month forecasts had seen. An audit keeps to one band of days."""

from dataclasses import dataclass

import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message

# The usual cut-offs, a little before the 10th and the 20th, each lie well inside a band.
BANDS = (range(1), range(1, 6), range(6, 13), range(13, 22), range(22, 31))
NONE_SEEN = BANDS[0]


@dataclass(frozen=True)
class DaysSeen:
    least: int
    most: int

    def __bool__(self) -> bool:
        return self.most > 0

    def __str__(self) -> str:
        return str(self.most) if self.least == self.most else f"{self.least}–{self.most}"


def band_of(days: int) -> range:
    for band in BANDS:
        if days in band:
            return band
    raise InputError(Message("the days seen must be from 0 to 30, not %(days)s", days=days))


def days_seen_in(pairs: pd.DataFrame) -> DaysSeen:
    if pairs.empty or "days_seen" not in pairs:
        return DaysSeen(0, 0)
    seen = DaysSeen(int(pairs["days_seen"].min()), int(pairs["days_seen"].max()))
    if seen.most not in band_of(seen.least):
        raise InputError(
            Message(
                "an audit cannot pool forecasts that saw %(least)s and %(most)s days of their "
                "first month",
                least=seen.least,
                most=seen.most,
            )
        )
    return seen
