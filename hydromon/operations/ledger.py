"""Recording a run in the ledger, whether the scheduler or a person started it."""

import logging
import secrets
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

from hydromon.errors import explain
from hydromon.messages import NOTHING, Message, joined, shortened
from hydromon.pipeline.work import Work
from hydromon.store import ledger
from hydromon.store.database import DatabaseError
from hydromon.store.ledger import Fate, RunStatus, StationResult
from hydromon.text import printable

if TYPE_CHECKING:
    from hydromon.pipeline.forecasting.forecast import Outcome
    from hydromon.pipeline.forecasting.hindcast import HindcastReport
    from hydromon.pipeline.intake.fetch import FetchReport

_COUNTED = {
    "done": Message("%(count)s done"),
    "unchanged": Message("%(count)s unchanged"),
    "silent": Message("%(count)s silent"),
    "too_short": Message("%(count)s too short"),
    "failed": Message("%(count)s failed"),
}
log = logging.getLogger(__name__)


@dataclass
class Recording:
    """A run in progress. It ends as failed if it has an `error`, or if any station failed."""

    id: int
    summary: Message = NOTHING
    """By default, the stations counted by status."""
    error: Message | None = None
    unfinished: bool = False
    """It stopped to let other jobs run, and has more to do."""
    results: dict[tuple[str, str], StationResult] = field(default_factory=dict)

    def add(self, station: str, variable: str, status: Fate, detail: Message) -> None:
        """A later result for a series replaces an earlier one, unless that was a failure."""
        earlier = self.results.get((station, variable))
        if earlier is None or earlier.status != "failed":
            result = StationResult(printable(station), variable, status, detail)
            self.results[station, variable] = result

    def add_outcomes(self, month: date, outcomes: Iterable["Outcome"]) -> None:
        for each in outcomes:
            self.add(each.series.station, each.series.variable, each.status, each.remark(month))

    def add_fetch(self, report: "FetchReport") -> None:
        self.summary = joined("; ", [report.summary, *shortened(report.notes, 3)])
        self.unfinished = report.goes_on
        self.error = joined("; ", shortened(report.failures, 3)) or None
        for (code, variable), each in report.series.items():
            self.add(code, variable, "failed" if each.failure else "done", each.message)

    def add_hindcast(self, report: "HindcastReport") -> None:
        self.summary = report.message
        for series, failure in report.failures.items():
            self.add(series.station, series.variable, "failed", failure.detail)

    @property
    def failure(self) -> Message | None:
        failed = [each for each in self.results.values() if each.status == "failed"]
        if self.error or not failed:
            return self.error
        first = Message("%(station)s %(variable)s: %(detail)s", **vars(failed[0]))
        return joined(
            " ", [first, failed[1:] and Message("(and %(count)s more)", count=len(failed) - 1)]
        )

    @property
    def description(self) -> Message:
        return self.summary or count_fates(each.status for each in self.results.values())


@contextmanager
def recorded(
    work: Work, job: str, period: str = "", *, attempt: int | None = None
) -> Iterator[Recording]:
    """Record the block as a run. An exception is recorded too, and raised again.

    Only the scheduler gives `attempt`. What it owes is kept apart, so runs by hand change nothing.
    """
    lock, started = f"run {secrets.token_hex(8)}", time.monotonic()
    with work.database.exclusive(lock):
        with work.database.transaction() as connection:
            run = Recording(ledger.start_run(connection, work.author, job, period, attempt, lock))
        status: RunStatus = "interrupted"
        try:
            yield run
            status = "failed" if run.failure else "done"
        except Exception as error:
            run.error, status = explain(error), "failed"
            raise
        finally:
            _finish(work, run, status, work.now + timedelta(seconds=time.monotonic() - started))


def _finish(work: Work, run: Recording, status: RunStatus, now: datetime) -> None:
    """If this fails, the run's own result or error matters more: it will show as interrupted."""
    try:
        with work.database.transaction(fenced=False) as connection:
            ledger.add_results(connection, run.id, run.results.values())
            ledger.finish_run(connection, run.id, now, status, run.description, run.failure)
    except DatabaseError as error:
        log.warning("The end of run %d could not be recorded: %s", run.id, error)


def count_fates(fates: Iterable[Fate]) -> Message:
    return joined(
        ", ", (_COUNTED[fate].filled(count=n) for fate, n in Counter(fates).most_common())
    )
