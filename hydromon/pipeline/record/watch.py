"""Watching the days as they arrive: which stations have gone quiet, and where each river stands."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from hydromon.days import DOUBTS, Day
from hydromon.months import add_months, month_of
from hydromon.pipeline.installation import Installation
from hydromon.store.database import Connection
from hydromon.store.last_days import LastDays, last_days
from hydromon.store.stations import Series, duties_by_code, find_series

_FORGOTTEN_AFTER = timedelta(60)
_CURRENT_FOR = timedelta(7)
_HABIT, _HABIT_WITHIN = 3, timedelta(7)


@dataclass(frozen=True)
class Watched:
    series: Series
    last_day: date
    is_live: bool
    """Its days come daily, or did."""
    is_quiet: bool
    """It is live, and they have stopped."""
    current: list[tuple[date, float]]
    """The past week's good days, the latest first."""
    flagged: list[tuple[date, Day]]
    """And its days that a test found fault with."""


def watch(installation: Installation, connection: Connection, now: datetime) -> list[Watched]:
    """Each open series that has had a usable day in the past two months."""
    today = installation.local(now).date()
    patience = timedelta(installation.settings.schedule.quiet_days)
    recent, watched = last_days(connection, month_of(today - _FORGOTTEN_AFTER)), []
    duties = duties_by_code(connection)
    for series in find_series(connection):
        days = recent[series.id].days if series.id in recent else {}
        last = max((when for when, day in days.items() if day.usable), default=date.min)
        if today - last > _FORGOTTEN_AFTER or duties[series.station].status != "open":
            continue
        is_live = _is_live(installation, recent[series.id], last)
        is_quiet = is_live and today - last > patience
        good = ((when, day.value or 0) for when, day in days.items() if day.quality == "good")
        current = [each for each in good if today - each[0] <= _CURRENT_FOR][::-1]
        faults = (
            each for each in days.items() if each[1].is_flagged and each[1].test not in DOUBTS
        )
        flagged = [each for each in faults if today - each[0] <= _CURRENT_FOR][::-1]
        watched.append(Watched(series, last, is_live, is_quiet, current, flagged))
    return watched


def is_awaited(
    installation: Installation, connection: Connection, month: date, now: datetime
) -> bool:
    """Whether a live series has yet to send the month's last day, which may move its mean."""
    end = add_months(month, 1) - timedelta(1)
    duties = duties_by_code(connection)
    return any(
        each.is_live and not each.is_quiet and each.last_day < end
        for each in watch(installation, connection, now)
        if duties[each.series.station].is_published
    )


def _is_live(installation: Installation, recent: LastDays, last: date) -> bool:
    """Fetched, but not from ANA's manual record; or delivered on several days of its last week."""
    is_manual = recent.days[last].source in ("reviewed", "raw")
    if not is_manual and any(each.was_fetched for each in recent.arrivals):
        return True
    dates = {installation.local(each.made_at).date() for each in recent.arrivals}
    return sum(abs(each - last) <= _HABIT_WITHIN for each in dates) >= _HABIT
