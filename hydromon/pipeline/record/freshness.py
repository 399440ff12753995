"""Which series have their data for a month, which are late, and which have fallen silent."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime

from hydromon.months import add_months, freshness_of, month_of
from hydromon.pipeline.installation import Installation
from hydromon.store.overview import Glance


@dataclass(frozen=True)
class ByFreshness:
    current: list[Glance] = field(default_factory=list)
    late: list[Glance] = field(default_factory=list)
    silent: list[Glance] = field(default_factory=list)

    @property
    def reporting(self) -> list[Glance]:
        return self.current + self.late


def freshness(series: Iterable[Glance], month: date) -> ByFreshness:
    """A series that is closed, or has no value up to the month, is left out."""
    groups: dict[str, list[Glance]] = defaultdict(list)
    for each in series:
        if each.first_month and each.last_month and each.first_month <= month and not each.closed:
            groups[freshness_of(each.last_month, month)].append(each)
    return ByFreshness(**groups)


def last_ended_month(installation: Installation, now: datetime) -> date:
    return add_months(installation.month_at(now), -1)


def overdue_month(installation: Installation, now: datetime) -> date:
    """The latest month whose bulletin waits no longer for data."""
    today = installation.local(now).date()
    waiting = today.day < installation.settings.schedule.bulletin_day
    return add_months(month_of(today), -2 if waiting else -1)
