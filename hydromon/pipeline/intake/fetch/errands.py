"""Running a service's errands: each download's news is a delivery, and then its bookmark moves."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from hydromon.errors import HydromonError, InputError
from hydromon.messages import Message
from hydromon.pipeline.intake.fetch.occasion import station_finder
from hydromon.pipeline.intake.fetch.report import FetchReport
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.work import Work
from hydromon.sources.breaker import OutageError
from hydromon.sources.download import Download
from hydromon.sources.login import LoginError
from hydromon.sources.service import Errand, Service
from hydromon.store.bookmarks import (
    Bookmark,
    Digest,
    bookmarks_of,
    digests_of,
    save_bookmark,
    save_digests,
)
from hydromon.store.database import DatabaseError
from hydromon.store.deliveries import retracted_deliveries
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
        """Those that failed last time go last, so that they cannot use up the service's chances."""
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
        due.sort(key=lambda pair: (pair[1].failed, not (pair[0].is_urgent and pair[1].done_at)))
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
        """After a download that cannot be read it goes on, but will start from that one again."""
        saved, failure = replace(mark), None
        digests = self._digests(errand)
        try:
            for download in errand.downloads(mark):
                try:
                    revised = self._store(download, digests)
                except InputError as error:
                    revised, failure = digests, failure or error.message
                gained = (mark.resume_from, mark.revisions_through) != (
                    saved.resume_from,
                    saved.revisions_through,
                )
                saved = saved if failure else replace(mark)
                self._save(errand, saved, None if revised is digests else revised)
                digests = revised
                if gained and self.shift and self.shift.is_over:
                    self.report.unfinished = not failure
                    break
            else:
                saved = saved if failure else replace(mark, done_at=self.work.now)
        except (OutageError, LoginError, DatabaseError):
            raise
        except HydromonError as error:
            failure = failure or error.message
        self._save(errand, replace(saved, failed=bool(failure)))
        return failure

    def _digests(self, errand: Errand) -> dict[str, Digest]:
        """What an operator retracted comes again only when they ask to go back for it."""
        with self.work.database.snapshot() as connection:
            digests = digests_of(connection, self.service.name, errand.name)
            retracted = retracted_deliveries(connection) if self.service.occasion.since else set()
        return {period: each for period, each in digests.items() if each.delivery not in retracted}

    def _store(self, download: Download, digests: dict[str, Digest]) -> dict[str, Digest]:
        """Returns the digests as they now stand: the same object, if there was no news."""
        said = download.digests().items()
        news = {at: new for at, new in said if at not in digests or digests[at].digest != new}
        if not news:
            return digests
        delivery = ingest(
            self.work,
            download.excerpt(news),
            download.name,
            download.options,
            skip_bad_rows=True,
            service=self.service.name,
            # A service that takes back a change sends the bytes of an earlier delivery.
            even_if_repeated=not digests.keys().isdisjoint(news),
        )
        self.report.add(delivery)
        digests = digests | {at: Digest(new, delivery.delivery) for at, new in news.items()}
        return {at: each for at, each in digests.items() if at >= download.forget_before}

    def _save(
        self, errand: Errand, mark: Bookmark, digests: dict[str, Digest] | None = None
    ) -> None:
        with self.work.database.transaction() as connection:
            save_bookmark(connection, self.service.name, errand.name, mark)
            if digests is not None:
                save_digests(connection, self.service.name, errand.name, digests)
