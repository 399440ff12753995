"""`hydromon review`."""

import logging
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from hydromon.cli.options import Code, Month, WhichVariable, Who, Why, month_option
from hydromon.cli.output import show_table
from hydromon.cli.session import opened, working
from hydromon.months import month_range
from hydromon.text import typed_number

if TYPE_CHECKING:
    from hydromon.store.observations import Verdict

app = typer.Typer(name="review")
log = logging.getLogger(__name__)

OneStation = Annotated[str | None, typer.Option(metavar="CODE", help="Only this station.")]
Through = Annotated[date | None, month_option("--to", "Rule on every month up to this one too.")]


@app.callback(invoke_without_command=True)
def review(context: typer.Context, station: OneStation = None) -> None:
    """List the open flags, and accept, reject or correct values."""
    if context.invoked_subcommand is None:
        list_(station)


@app.command("list")
def list_(station: OneStation = None) -> None:
    """List the open flags, the latest months first."""
    from hydromon.pipeline.selection import station_coded
    from hydromon.store.flags import open_flags

    with opened() as installation, installation.database.snapshot() as connection:
        code = station_coded(connection, station).code if station else None
        flags = open_flags(connection, station=code)
    if not flags:
        log.info("No open flags.")
        return
    show_table(
        ("station", "variable", "month", "value", "quality", "test"),
        ((f.station, f.variable, f.month, f.value, f.quality, f.test) for f in flags),
    )


@app.command("accept", help="Vouch for a value, whatever the checks say of it.")
@app.command("reject", help="Mark a value as bad. It stays visible and feeds nothing.")
def rule(
    context: typer.Context,
    station: Code,
    month: Month,
    why: Why,
    to: Through = None,
    variable: WhichVariable = None,
    who: Who = None,
) -> None:
    from hydromon.pipeline.intake.review import decide

    verdict: Verdict = "accepted" if context.info_name == "accept" else "rejected"
    with working(who) as work:
        count = decide(work, verdict, station, variable, month_range(month, to or month), why)
    log.info("%s: %d %s %s.", station, count, "value" if count == 1 else "values", verdict)


@app.command()
def correct(
    station: Code,
    month: Month,
    value: Annotated[
        str,
        typer.Option(metavar="NUMBER", help="In the variable's own unit, with no thousands mark."),
    ],
    why: Why,
    variable: WhichVariable = None,
    who: Who = None,
) -> None:
    """Correct a value, or type in one that is missing."""
    from hydromon.pipeline.intake.review import enter_value

    number = typed_number(value, "--value")
    with working(who) as work:
        enter_value(work, station, variable, month, number, why)
    # Never three decimals, which a Brazilian would read as thousands.
    log.info("%s, %s: now %.4f.", station, f"{month:%Y-%m}", number)
