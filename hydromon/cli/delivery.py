"""`hydromon delivery`."""

import logging
import sys
from typing import Annotated

import typer

from hydromon.cli.options import DryRun, Who, Why
from hydromon.cli.output import show_table
from hydromon.cli.session import opened, working

app = typer.Typer(
    name="delivery", help="List, get back, confirm, retract or reread the ingested files."
)
log = logging.getLogger(__name__)

Number = Annotated[int, typer.Argument(help="The delivery's number.")]


@app.command("list")
def list_(
    limit: Annotated[int | None, typer.Option(min=1, max=10**9, help="Only so many.")] = None,
) -> None:
    """List the deliveries, newest first."""
    from hydromon.store.deliveries import list_deliveries

    with opened() as installation, installation.database.snapshot() as connection:
        deliveries = list_deliveries(connection, limit=limit)
    if not deliveries:
        log.info("No deliveries yet. Add a file with `hydromon ingest`.")
        return
    show_table(
        ("number", "received", "who", "file", "bytes", "sha256", "retracted"),
        (
            (
                *(each.id, installation.local(each.received_at), each.who, each.name, each.size),
                each.sha256[:12],
                each.retracted_by and f"by {each.retracted_by}: {each.retracted_why}",
            )
            for each in deliveries
        ),
    )


@app.command()
def get(number: Number) -> None:
    """Write a delivery's bytes, exactly as they came, to standard output."""
    from hydromon.store.deliveries import delivery_content, delivery_numbered

    with opened() as installation, installation.database.snapshot() as connection:
        content = delivery_content(connection, delivery_numbered(connection, number).id)
    sys.stdout.buffer.write(content)


@app.command()
def retract(number: Number, why: Why, who: Who = None) -> None:
    """Withdraw a wrong delivery. Its months go back to what the others say."""
    from hydromon.pipeline.intake import retract as step
    from hydromon.pipeline.intake.report import describe_series

    with working(who) as work:
        reports = step.retract(work, number, why)
    print(f"Delivery {number} is retracted.", *describe_series(reports), sep="\n  ")


@app.command()
def confirm(number: Number, who: Who = None) -> None:
    """Say that a delivery was right to rewrite records, so that it holds up no bulletin."""
    from hydromon.pipeline.intake import retract as step

    with working(who) as work:
        rewrites = step.confirm(work, number)
    if rewrites:
        log.info("Delivery %d is confirmed, for %d series.", number, len(rewrites))
    else:
        log.info("Delivery %d needs no confirming.", number)


@app.command()
def reread(
    numbers: Annotated[
        list[int] | None, typer.Argument(metavar="[NUMBER]...", help="By default, all that stand.")
    ] = None,
    dry_run: DryRun = False,
    who: Who = None,
) -> None:
    """Put stored files through today's readers and rules, as one revision."""
    from hydromon.pipeline.intake import reread as step

    with working(who) as work:
        report = step.reread(work, numbers or (), dry_run=dry_run)
    print(report.message)
    for refusal in report.refusals:
        log.error("Error: %s", refusal)
    if report.refusals:
        raise typer.Exit(1)
