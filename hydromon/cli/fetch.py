"""`hydromon fetch`."""

import logging
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from hydromon.cli.options import month_option, variable_option
from hydromon.cli.output import show_table
from hydromon.cli.session import working

if TYPE_CHECKING:
    from hydromon.pipeline.intake.fetch import FetchReport, Wanted
    from hydromon.pipeline.work import Work

log = logging.getLogger(__name__)


def _service(text: str) -> str:
    from hydromon.sources.registry import SERVICES

    if text.lower() not in SERVICES:
        raise typer.BadParameter(f"{text!r} is not one of {', '.join(SERVICES)}")
    return text.lower()


def fetch(
    source: Annotated[
        str | None,
        typer.Option(
            parser=_service,
            metavar="ana|ons|usgs|indices",
            help="The service. By default, ANA for new stations, and all for those enrolled.",
        ),
    ] = None,
    station: Annotated[
        list[str] | None,
        typer.Option(metavar="CODE", help="A station to fetch, now and on every later fetch."),
    ] = None,
    state: Annotated[
        str | None, typer.Option(metavar="UF", help="All of a state's operating stations.")
    ] = None,
    basin: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="All of a basin's, by its name or ANA's number."),
    ] = None,
    variable: Annotated[
        str | None, variable_option("By default, those that the station measures.")
    ] = None,
    since: Annotated[date | None, month_option("--from", "Ask from this month on.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List the stations, and neither enrol nor fetch them.")
    ] = False,
    stop: Annotated[
        bool, typer.Option("--stop", help="Fetch these stations, or this source, no more.")
    ] = False,
) -> None:
    """Fetch new and revised data from ANA, ONS, USGS or NOAA.

    Only ANA needs an account: HYDROMON_ANA__IDENTIFIER and HYDROMON_ANA__PASSWORD.
    """
    from hydromon.pipeline.intake.fetch import Wanted, stop_fetching

    if stop and dry_run:
        raise typer.BadParameter("give --stop or --dry-run, not both")
    wanted = Wanted(station or (), source, state, basin, variable, since)
    with working() as work:
        if stop:
            log.info("Enrolments ended: %d. The data stay.", stop_fetching(work, wanted))
            return
        report = _list(work, wanted) if dry_run else _fetch(work, wanted)
    for failure in report.failures:
        log.error("Error: %s", failure)
    if report.failed:
        raise typer.Exit(1)


def _fetch(work: "Work", wanted: "Wanted") -> "FetchReport":
    from hydromon.operations.ledger import recorded
    from hydromon.pipeline.intake import fetch as step

    with recorded(work, "fetch") as run:
        report = step.fetch(work, wanted)
        run.add_fetch(report)
    for line in report.lines():
        print(line)
    if report.errands:
        log.info("%s.", report.summary)
    elif not report.failed:
        log.info("No station is enrolled for that. Name one with --station, or try --source ons.")
    return report


def _list(work: "Work", wanted: "Wanted") -> "FetchReport":
    from hydromon.pipeline.intake.fetch import FetchReport, preview

    report = FetchReport()
    rows = [
        (
            *(service, each.station.code, each.station.name, each.station.river),
            *(each.station.basin, each.station.state, ", ".join(each.variables)),
            "yes" if each.has_telemetry else "",
        )
        for service, each in preview(work, wanted, report)
    ]
    if rows:
        header = ("source", "code", "name", "river", "basin", "state", "variables", "telemetry")
        show_table(header, rows)
    log.info("Dry run: nothing was written. Stations: %d.", len(rows))
    return report
