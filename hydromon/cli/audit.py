"""`hydromon audit` and `analyse`."""

import logging
import sys
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hydromon.cli.options import (
    Basin,
    Code,
    Language,
    Stations,
    Variable,
    WhichVariable,
    month_option,
)
from hydromon.cli.output import show_table
from hydromon.cli.session import now, opened
from hydromon.files import write_atomically

if TYPE_CHECKING:
    import pandas as pd

    from hydromon.pipeline.publishing.audit import Audited
    from hydromon.reports.audit.days_seen import DaysSeen

log = logging.getLogger(__name__)


def audit(
    station: Stations = None,
    basin: Basin = None,
    variable: Variable = None,
    kind: Annotated[
        Literal["issued", "hindcast"] | None,
        typer.Option(help="Never both. By default, issued if any are scored."),
    ] = None,
    day: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=30,
            metavar="N",
            help="Forecasts that saw about N days of their first month. By default, those that "
            "saw none, if any are scored.",
        ),
    ] = None,
    model: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this model, beside climatology. May be repeated."),
    ] = None,
    lead: Annotated[
        list[int] | None,
        typer.Option(min=1, max=12, metavar="MONTHS", help="Only this lead. May be repeated."),
    ] = None,
    first: Annotated[date | None, month_option("--from", "The first month forecast.")] = None,
    last: Annotated[date | None, month_option("--to", "The last month forecast.")] = None,
    by: Annotated[
        str | None,
        typer.Option(help="Groups, with commas: any of station, basin, model, lead, season, year."),
    ] = None,
    format: Literal["table", "csv", "json", "html", "pdf"] = "table",
    output: Annotated[
        Path | None,
        typer.Option(help="A file to write. By default HTML and PDF go to reports/ in the home."),
    ] = None,
    language: Language = None,
) -> None:
    """Show how good past forecasts were."""
    from hydromon.pipeline.publishing.audit import (
        AuditFilter,
        audit_document,
        audit_path,
        audited_pairs,
    )
    from hydromon.reports.audit import BRIEF_GROUPING, DEFAULT_GROUPING

    if output and format == "table":
        raise typer.BadParameter("a file needs --format csv, json, html or pdf")
    usual = DEFAULT_GROUPING if format in ("csv", "json") else BRIEF_GROUPING
    groups = [group.strip() for group in by.split(",")] if by else usual
    wanted = AuditFilter(
        station or (), basin, variable, kind, model or (), lead or (), first, last, day
    )
    with opened() as installation, audited_pairs(installation, wanted) as audited:
        _tell_kind(audited)
        if format == "table":
            _show_summary(audited, list(groups))
            return
        spoken = language or installation.settings.language
        document = audit_document(installation, audited, format, groups, spoken, now())
    if output or format in ("html", "pdf"):
        path = output or audit_path(installation, audited, format, spoken)
        write_atomically(path, document)
        print(path)
    else:
        sys.stdout.buffer.write(document)


def analyse(station: Code, variable: WhichVariable = None, language: Language = None) -> None:
    """Write a study of one station, as HTML and PDF."""
    from hydromon.pipeline.publishing import study as step

    with opened() as installation:
        spoken = language or installation.settings.language
        print(*step.analyse(installation, station, variable, spoken, now()), sep="\n")


def _tell_kind(audited: "Audited") -> None:
    if not audited.count:
        log.info("No such forecast is scored yet. `hydromon hindcast` builds a track record.")
    else:
        log.info("Auditing %s forecasts: %d pairs.", audited.kind, audited.count)
    for other in audited.apart:
        log.info(
            "Those that saw %s of their first month are audited apart: give --day %d.",
            _days(other),
            other.most,
        )


def _days(seen: "DaysSeen") -> str:
    return {0: "none", 1: "1 day"}.get(seen.most, f"{seen} days")


def _show_summary(audited: "Audited", by: list[str]) -> None:
    from hydromon.reports.audit import season_summary, summary_table
    from hydromon.stats.scores.comparison import MIN_ORIGINS, MIN_PAIRS

    months = summary_table(audited.pairs, by)
    if months.empty:
        return
    if audited.seen:
        print(
            f"These forecasts had already seen {_days(audited.seen)} of their first month: "
            "their skill in it is partly observation, not foresight.\n"
        )
    _show_scores(months)
    if len(seasons := season_summary(audited.seasons, by)):
        print("\nThe next months together:")
        _show_scores(seasons)
    if any(verdict.startswith("too few pairs") for verdict in months["verdict"]):
        print(
            f"\nSkill takes {MIN_PAIRS} pairs, and a verdict takes forecasts from {MIN_ORIGINS} "
            "months, each with its outcome. `hydromon hindcast` makes them at once."
        )


def _show_scores(table: "pd.DataFrame") -> None:
    table["verdict"] += table.pop("same_pairs").map({True: "", False: " (on other pairs)"})
    figures = table.select_dtypes("float").columns
    table[figures] = table[figures].map(lambda figure: float(f"{figure:.3g}"))
    show_table(list(table.columns), table.to_numpy(object).tolist())
