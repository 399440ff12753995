"""`hydromon demo`, `run`, `train`, `forecast`, `bulletin` and `hindcast`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from hydromon.cli.edition import tell_publication
from hydromon.cli.options import Basin, LastMonth, Stations, Through, Variable, month_option
from hydromon.cli.session import working
from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.workers.process_pool import warm_up

if TYPE_CHECKING:
    from hydromon.pipeline.forecasting.forecast import Outcome
    from hydromon.pipeline.publishing.publish import Intent, Publication
    from hydromon.pipeline.work import Work
    from hydromon.store.stations import Series

log = logging.getLogger(__name__)

AsDraft = Annotated[
    bool, typer.Option("--draft", help="Make a draft, for `hydromon edition approve` to publish.")
]
_PUBLISHING = ("run", "bulletin")


def demo() -> None:
    """Load ten Brazilian rivers, and publish their bulletin for 2011-12 and an audit.

    It keeps to a home of its own, ~/hydromon-demo, unless HYDROMON_HOME is set.
    """
    from hydromon.demo import run_demo
    from hydromon.settings import home_folder

    with working(home=home_folder("~/hydromon-demo")) as work:
        report = run_demo(work)
    _tell_outcomes(report.month.month, report.month.outcomes)
    tell_publication(report.month.publication)
    log.info("The audit of its track record:")
    print(*report.audit, sep="\n", flush=True)
    log.info("To try other commands on it, set HYDROMON_HOME to %s", work.installation.home)
    _exit_if_failed(report.month.outcomes)


def run(
    month: LastMonth = None, through: Through = None, basin: Basin = None, draft: AsDraft = False
) -> None:
    """Do the month: check, fill, train if due, forecast, verify and publish."""
    with _doing("run", month, basin=basin, through=through) as job:
        from hydromon.pipeline.monthly_round import run_month

        intent: Intent = "draft" if draft else "publish"
        report = run_month(job.work, job.month, basin, job.bulletin_day(basin), intent)
        job.outcomes, job.publication = report.outcomes, report.publication


def train(
    month: LastMonth = None,
    station: Stations = None,
    variable: Variable = None,
    force: Annotated[
        bool, typer.Option("--force", help="Search again even where the fit is not due.")
    ] = False,
) -> None:
    """Fit the models that are due: too old, or fitted to data since revised."""
    with _doing("train", month, station, variable) as job:
        from hydromon.pipeline.forecasting import forecast as step

        job.outcomes = step.train(job.work, job.month, job.series, force=force)


def forecast(
    month: LastMonth = None,
    through: Through = None,
    station: Stations = None,
    variable: Variable = None,
) -> None:
    """Forecast twelve months ahead and verify past forecasts, without publishing."""
    with _doing("forecast", month, station, variable, through=through) as job:
        from hydromon.pipeline.forecasting import forecast as step
        from hydromon.pipeline.forecasting.verify import verify

        job.outcomes = step.forecast(job.work, job.month, job.series, job.day or 0)
        verify(job.work, job.series)


def bulletin(
    month: LastMonth = None, through: Through = None, basin: Basin = None, draft: AsDraft = False
) -> None:
    """Publish the bulletin of the network or one basin, making any forecast that it lacks."""
    with _doing("bulletin", month, basin=basin, through=through) as job:
        from hydromon.pipeline.forecasting import forecast as step
        from hydromon.pipeline.publishing.publish import publish

        day = job.bulletin_day(basin)
        job.outcomes = step.forecast(job.work, job.month, job.series, day)
        job.publication = publish(job.work, job.month, basin, day, "draft" if draft else "publish")


def hindcast(
    first: Annotated[date, month_option("--from", "The first origin: a last month of data.")],
    last: Annotated[date, month_option("--to", "The last origin, included.")],
    station: Stations = None,
    variable: Variable = None,
    day: Annotated[
        int,
        typer.Option(min=0, max=30, metavar="N", help="Let each see N days of its first month."),
    ] = 0,
) -> None:
    """Replay past months, each seeing only its own past, to build a track record.

    If it is stopped, the same command resumes it.
    """
    warm_up()
    from hydromon.operations.ledger import recorded
    from hydromon.pipeline.forecasting import hindcast as step
    from hydromon.pipeline.selection import select_series

    with working() as work:
        series = select_series(work.installation, station, variable)
        step.check_origins(work, first, last)
        with recorded(work, "hindcast", f"{first:%Y-%m} to {last:%Y-%m}") as entry:
            report = step.hindcast(work, first, last, series, day)
            entry.add_hindcast(report)
    log.info("%s", report.message)
    for each, failure in report.failures.items():
        log.error("%s %s: failed: %s", each.station, each.variable, failure.detail)
    if report.failures:
        raise typer.Exit(1)


@dataclass
class _MonthJob:
    work: "Work"
    month: date
    day: int | None
    """Of the next month; None if the options name no cut-off."""
    series: list["Series"]
    outcomes: list["Outcome"] = field(default_factory=list)
    publication: "Publication | None" = None

    def bulletin_day(self, basin: str | None) -> int:
        """Unless it is given another, a bulletin keeps its cut-off."""
        from hydromon.pipeline.publishing.cut_off import published_day

        return (published_day(self.work, self.month, basin) or 0) if self.day is None else self.day


@contextmanager
def _doing(
    name: str,
    month: date | None,
    stations: list[str] | None = None,
    variable: str | None = None,
    basin: str | None = None,
    through: date | None = None,
) -> Iterator[_MonthJob]:
    """Settle what the options name, record the block in the ledger, and tell what came of it."""
    warm_up()
    with working() as work:
        from hydromon.operations.ledger import recorded
        from hydromon.pipeline.publishing.proof import require_publishable
        from hydromon.pipeline.selection import in_service, select_cut_off, select_series

        series = select_series(work.installation, stations, variable, basin)
        last, day = select_cut_off(work, month, through)
        if name in _PUBLISHING:
            require_publishable(work, last, basin)
        if stations and series and not in_service(work.installation, series):
            raise InputError(Message("that station is closed: see `hydromon station reopen`"))
        job = _MonthJob(work, last, day if month or through else None, series)
        with recorded(work, name, f"{job.month:%Y-%m}") as entry:
            yield job
            entry.add_outcomes(job.month, job.outcomes)
    _tell_outcomes(job.month, job.outcomes)
    if job.publication:
        tell_publication(job.publication)
    _exit_if_failed(job.outcomes)


def _tell_outcomes(month: date, outcomes: list["Outcome"]) -> None:
    from hydromon.operations.ledger import count_fates

    for outcome in outcomes:
        if remark := outcome.remark(month):
            worked = outcome.status in ("done", "unchanged")
            told = remark if worked else f"{outcome.status.replace('_', ' ')}: {remark}"
            log.warning("%s %s: %s", outcome.series.station, outcome.series.variable, told)
    summary = count_fates(outcome.status for outcome in outcomes)
    log.info("Series for %s: %s.", f"{month:%Y-%m}", summary or "none")


def _exit_if_failed(outcomes: list["Outcome"]) -> None:
    if any(outcome.status == "failed" for outcome in outcomes):
        raise typer.Exit(1)
