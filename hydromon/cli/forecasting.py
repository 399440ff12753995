"""`hydromon demo`, `run`, `train`, `forecast`, `bulletin` and `hindcast`."""

import logging
from collections import Counter
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from hydromon.cli.options import Basin, LastMonth, Stations, Variable, month_option
from hydromon.cli.session import working

if TYPE_CHECKING:
    from hydromon.pipeline.forecast import Outcome
    from hydromon.pipeline.publish import Publication

log = logging.getLogger(__name__)


def demo() -> None:
    """Load ten Brazilian rivers, and publish their bulletin for 2011-12 and an audit.

    It keeps to a home of its own, ~/hydromon-demo, unless HYDROMON_HOME is set.
    """
    from hydromon.pipeline.demo import run_demo
    from hydromon.settings import home_folder

    with working(home=home_folder("~/hydromon-demo")) as work:
        report = run_demo(work)
    _tell_outcomes(report.month.month, report.month.outcomes)
    _tell_publication(report.month.publication)
    log.info("The audit of its track record:")
    print(*report.audit, sep="\n")
    _exit_if_failed(report.month.outcomes)


def run(month: LastMonth = None, basin: Basin = None) -> None:
    """Do the month: check, fill, train if due, forecast, verify and publish."""
    from hydromon.pipeline.month import run_month

    with working() as work:
        report = run_month(work, month, basin)
    _tell_outcomes(report.month, report.outcomes)
    _tell_publication(report.publication)
    _exit_if_failed(report.outcomes)


def train(
    month: LastMonth = None,
    station: Stations = None,
    variable: Variable = None,
    force: Annotated[
        bool, typer.Option("--force", help="Search again even where the fit is not due.")
    ] = False,
) -> None:
    """Fit the models that are due: too old, or fitted to data since revised."""
    from hydromon.pipeline import forecast as step
    from hydromon.pipeline.selection import select_month, select_series

    with working() as work:
        series = select_series(work.installation, station, variable)
        month = select_month(work, month)
        outcomes = step.train(work, month, series, force=force)
    _tell_outcomes(month, outcomes)
    _exit_if_failed(outcomes)


def forecast(month: LastMonth = None, station: Stations = None, variable: Variable = None) -> None:
    """Forecast twelve months ahead and verify past forecasts, without publishing."""
    from hydromon.pipeline import forecast as step
    from hydromon.pipeline.selection import select_month, select_series
    from hydromon.pipeline.verify import verify

    with working() as work:
        series = select_series(work.installation, station, variable)
        month = select_month(work, month)
        outcomes = step.forecast(work, month, series)
        verify(work, series)
    _tell_outcomes(month, outcomes)
    _exit_if_failed(outcomes)


def bulletin(month: LastMonth = None, basin: Basin = None) -> None:
    """Publish the bulletin of the network or one basin, making any forecast that it lacks."""
    from hydromon.pipeline import forecast as step
    from hydromon.pipeline.publish import publish
    from hydromon.pipeline.selection import select_month, select_series

    with working() as work:
        month = select_month(work, month)
        outcomes = step.forecast(work, month, select_series(work.installation, basin=basin))
        publication = publish(work, month, basin)
    _tell_outcomes(month, outcomes)
    _tell_publication(publication)
    _exit_if_failed(outcomes)


def hindcast(
    first: Annotated[date, month_option("--from", "The first origin: a last month of data.")],
    last: Annotated[date, month_option("--to", "The last origin, included.")],
    station: Stations = None,
    variable: Variable = None,
) -> None:
    """Replay past months, each seeing only its own past, to build a track record.

    If it is stopped, the same command resumes it.
    """
    from hydromon.pipeline import hindcast as step
    from hydromon.pipeline.selection import select_series

    with working() as work:
        series = select_series(work.installation, station, variable)
        report = step.hindcast(work, first, last, series)
    log.info(
        "Origins: %d forecast, %d already done, %d with no data, %d with too short a record. "
        "Pairs scored: %d.",
        *(report.made, report.already_made, report.without_data, report.too_short),
        report.pairs_scored,
    )
    for each, failure in report.failures.items():
        log.error("%s %s: failed: %s", each.station, each.variable, failure.reason)
    if report.failures:
        raise typer.Exit(1)


def _tell_outcomes(month: date, outcomes: list["Outcome"]) -> None:
    for outcome in outcomes:
        if remark := outcome.remark(month):
            log.warning("%s %s: %s", outcome.series.station, outcome.series.variable, remark)
    counts = Counter(outcome.status.replace("_", " ") for outcome in outcomes)
    summary = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    log.info("Series for %s: %s.", f"{month:%Y-%m}", summary or "none")


def _tell_publication(publication: "Publication") -> None:
    state = "Published" if publication.new else "Nothing has changed since"
    log.info("%s revision %d of the bulletin:", state, publication.edition.revision)
    print(*publication.files, sep="\n", flush=True)


def _exit_if_failed(outcomes: list["Outcome"]) -> None:
    if any(outcome.status == "failed" for outcome in outcomes):
        raise typer.Exit(1)
