"""Running a service's errands: each download's news is a delivery, and then its bookmark moves."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from hydromon.errors import HydromonError
from hydromon.messages import Message
from hydromon.pipeline.intake.fetch.news import store_news
from hydromon.pipeline.intake.fetch.occasion import station_finder
from hydromon.pipeline.intake.fetch.report import FetchReport
from hydromon.pipeline.work import Work
from hydromon.sources.breaker import OutageError
from hydromon.sources.login import LoginError
from hydromon.sources.service import Errand, Service
from hydromon.store.bookmarks import (
    Bookmark,
    bookmarks_of,
    save_bookmark,
)
from hydromon.store.database import DatabaseError
from hydromon.store.enrolments import Enrolment


@dataclass(frozen=True)
class Shift:
    """A scheduler's turn at a fetch, which must leave time for its other jobs."""

    due_at: datetime
    """Errands done since then are not done again."""
    seconds: float
    started: float = field(default_factory=time.monotonic)

    @property
    def is_over(self) -> bool:
        return time.monotonic() - self.started > self.seconds


@dataclass
class Runner:
    work: Work
    service: Service
    report: FetchReport
    shift: Shift | None

    def run(self, enrolments: Sequence[Enrolment], wanted: Callable[[str, str], bool]) -> None:
        with self.work.database.snapshot() as connection:
            marks, station_of = (
                bookmarks_of(connection, self.service.name),
                station_finder(connection),
            )
        due = [
            (each, marks.get(each.name, Bookmark()))
            for each in self.service.errands(enrolments, marks.keys())
            if not each.series or any(wanted(*series) for series in each.series)
        ]
        due = [(errand, mark) for errand, mark in due if not self._is_done(mark)]
        due.sort(key=lambda pair: _turn(*pair))
        for number, (errand, mark) in enumerate(self.work.track("Fetching", due, len(due))):
            if self.report.unfinished or (number and self.shift and self.shift.is_over):
                self.report.unfinished = True
                break
            self.report.errands += 1
            try:
                failure = self._run(errand, mark)
            except OutageError as error:
                self.report.fail(error.message)
                continue
            self.report.advanced |= not failure
            for code, variable in errand.series:
                fetched = self.report.series[station_of(code), variable]
                fetched.failure = fetched.failure or failure
            if failure and not errand.series:
                self.report.fail(failure)

    def _is_done(self, mark: Bookmark) -> bool:
        if not (self.shift and mark.done_at) or mark.failed or mark.resume_from:
            return False
        return self.shift.due_at <= mark.done_at <= self.work.now

    def _run(self, errand: Errand, mark: Bookmark) -> Message | None:
        saved, failure = replace(mark), None
        try:
            for download in errand.downloads(mark):
                store_news(self.work, self.service, errand.name, download, self.report)
                gained = _progress(mark) != _progress(saved)
                saved = self._save(errand, mark)
                if gained and self.shift and self.shift.is_over:
                    self.report.unfinished = True
                    break
            else:
                saved = replace(mark, done_at=self.work.now)
        except (OutageError, LoginError, DatabaseError):
            raise
        except HydromonError as error:
            failure = error.message
        self._save(errand, replace(saved, failed=bool(failure)))
        return failure

    def _save(self, errand: Errand, mark: Bookmark) -> Bookmark:
        with self.work.database.transaction() as connection:
            save_bookmark(connection, self.service.name, errand.name, mark)
        return replace(mark)


def _progress(mark: Bookmark) -> tuple[date | None, date | None]:
    return mark.resume_from, mark.revisions_through


def _turn(errand: Errand, mark: Bookmark) -> tuple[bool, bool, float]:
    """Those that failed go last, not to use up the service's chances; the longest waiting first."""
    is_urgent = errand.is_urgent and mark.done_at
    return mark.failed, not is_urgent, mark.done_at.timestamp() if mark.done_at else 0
