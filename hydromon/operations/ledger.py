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
from hydromon.pipeline.work import Work
from hydromon.store import ledger
from hydromon.store.database import DatabaseError
from hydromon.store.ledger import RunStatus, StationResult
from hydromon.text import printable

if TYPE_CHECKING:
    from hydromon.pipeline.forecasting.forecast import Outcome
    from hydromon.pipeline.forecasting.hindcast import HindcastReport
    from hydromon.pipeline.intake.fetch import FetchReport

log = logging.getLogger(__name__)


@dataclass
class Recording:
    """A run in progress. It ends as failed if it has an `error`, or if any station failed."""

    id: int
    summary: str = ""
    """By default, the stations counted by status."""
    error: str | None = None
    results: dict[tuple[str, str], StationResult] = field(default_factory=dict)

    def add(self, station: str, variable: str, status: str, detail: str = "") -> None:
        """A later result for a series replaces an earlier one, unless that was a failure."""
        earlier = self.results.get((station, variable))
        if earlier is None or earlier.status != "failed":
            result = StationResult(printable(station), variable, status, _storable(detail))
            self.results[station, variable] = result

    def add_outcomes(self, month: date, outcomes: Iterable["Outcome"]) -> None:
        for each in outcomes:
            worked = each.status in ("done", "unchanged")
            detail = each.remark(month) if worked else each.detail
            self.add(each.series.station, each.series.variable, each.status, detail)

    def add_fetches(self, reports: Iterable["FetchReport"]) -> None:
        for each in reports:
            status = "failed" if each.failure else "done"
            self.add(each.station, each.variable, status, each.text().partition(": ")[2])

    def add_hindcast(self, report: "HindcastReport") -> None:
        self.summary = report.text()
        for series, failure in report.failures.items():
            self.add(series.station, series.variable, "failed", failure.reason)

    @property
    def failure(self) -> str | None:
        failed = [each for each in self.results.values() if each.status == "failed"]
        if self.error or not failed:
            return self.error
        others = f" (and {len(failed) - 1} more)" if failed[1:] else ""
        return f"{failed[0].station} {failed[0].variable}: {failed[0].detail}{others}"

    @property
    def description(self) -> str:
        counts = Counter(each.status.replace("_", " ") for each in self.results.values())
        return self.summary or ", ".join(f"{n} {status}" for status, n in counts.most_common())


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


def _storable(text: str) -> str:
    return "\n".join(map(printable, text.splitlines()))


def _finish(work: Work, run: Recording, status: RunStatus, now: datetime) -> None:
    """If this fails, the run's own result or error matters more: it will show as interrupted."""
    try:
        with work.database.transaction() as connection:
            ledger.add_results(connection, run.id, run.results.values())
            error = run.failure and _storable(run.failure)
            ledger.finish_run(connection, run.id, now, status, _storable(run.description), error)
    except DatabaseError as error:
        log.warning("The end of run %d could not be recorded: %s", run.id, error)
