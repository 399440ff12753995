"""When a job looks for work, by the clock on the wall."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from itertools import count
from typing import Annotated, Literal, Self, get_args
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator, model_validator

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.settings.group import SettingsGroup

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_DAY_MINUTES = 24 * 60


class Timetable(SettingsGroup):
    """What a job's file holds. With neither `at` nor `every_minutes`, every pass is its time."""

    enabled: bool = True
    at: tuple[time, ...] = ()
    every_minutes: int | None = Field(None, ge=1, le=_DAY_MINUTES)
    weekdays: tuple[Weekday, ...] = ()
    days: tuple[Annotated[int, Field(ge=1, le=28)], ...] = ()

    @field_validator("at", mode="before")
    @classmethod
    def _times(cls, given: object) -> list[time]:
        texts = map(str, given if isinstance(given, list) else [given])
        found = [re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(:00)?", text) for text in texts]
        if not found or None in found:
            raise InputError(Message('write times of day, such as ["07:00", "19:30"]'))
        return sorted(time(int(match[1]), int(match[2])) for match in found if match)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.at and self.every_minutes:
            raise InputError(Message("give `at` or `every_minutes`, not both"))
        if (self.weekdays or self.days) and self.every_pass:
            raise InputError(Message("`weekdays` and `days` need `at` or `every_minutes`"))
        return self

    @property
    def every_pass(self) -> bool:
        return not (self.at or self.every_minutes)

    def last_slot(self, now: datetime, zone: ZoneInfo) -> datetime:
        if self.every_pass:
            return now
        return next(slot for slot in self._slots(now, zone, -1) if slot <= now)

    def next_slot(self, now: datetime, zone: ZoneInfo) -> datetime:
        if self.every_pass:
            return now
        return next(slot for slot in self._slots(now, zone, 1) if slot > now)

    def text(self) -> str:
        times = ", ".join(f"{each:%H:%M}" for each in self.at)
        often = f"every {self.every_minutes} min" if self.every_minutes else "every pass"
        days = f"day {', '.join(map(str, self.days))}" if self.days else ""
        return " on ".join(filter(None, (times or often, ", ".join(self.weekdays), days)))

    def _slots(self, now: datetime, zone: ZoneInfo, direction: int) -> Iterator[datetime]:
        """Day by day, forwards or backwards. In UTC, where no hour comes twice."""
        today = now.astimezone(zone).date()
        for step in count(-1):
            day = today + timedelta(days=step * direction)
            if self._runs_on(day):
                yield from sorted(self._slots_on(day, zone), reverse=direction < 0)

    def _slots_on(self, day: date, zone: ZoneInfo) -> list[datetime]:
        """A time that the clocks skip comes an hour later; one that they repeat comes once."""
        if not self.every_minutes:
            return [_moment(day, each, zone) for each in self.at]
        start, end = (_moment(day + timedelta(days), time(), zone) for days in (0, 1))
        minutes = range(0, (end - start) // timedelta(minutes=1), self.every_minutes)
        return [start + timedelta(minutes=each) for each in minutes]

    def _runs_on(self, day: date) -> bool:
        on_weekday = not self.weekdays or get_args(Weekday)[day.weekday()] in self.weekdays
        return on_weekday and (not self.days or day.day in self.days)


def _moment(day: date, clock: time, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, clock, zone).astimezone(UTC)
