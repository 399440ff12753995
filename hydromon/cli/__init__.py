"""The command line: parse, call a step, show the result.

Commands import their steps when they run, so that `--help` does not load the numeric stack.
"""

import gc
import io
import logging
import signal
import sys
from typing import Annotated

import typer

from hydromon import __version__
from hydromon.cli import (
    audit,
    console,
    database,
    delivery,
    edition,
    export,
    fetch,
    forecasting,
    ingest,
    operations,
    provenance,
    rating,
    review,
    station,
)
from hydromon.errors import HydromonError, explain
from hydromon.logs import configure_logging

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

for panel, commands in {
    "Start here": (forecasting.demo, ingest.ingest, forecasting.run),
    "Data": (fetch.fetch,),
    "Forecasts": (forecasting.train, forecasting.forecast, forecasting.bulletin, audit.analyse),
    "Accuracy": (forecasting.hindcast, audit.audit, provenance.provenance),
}.items():
    for command in commands:
        app.command(rich_help_panel=panel)(command)
for group in (station.app, delivery.app, review.app, rating.app, export.app):
    app.add_typer(group, rich_help_panel="Data")
app.add_typer(edition.app, rich_help_panel="Forecasts")
for group in (operations.app, console.app):
    app.add_typer(group)
app.add_typer(database.app, rich_help_panel="Operations")


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _hydromon(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """From river station data to audited monthly forecasts and bulletins.

    Everything is kept under HYDROMON_HOME (by default, ~/hydromon).
    Set HYDROMON_DATABASE_URL to use a Postgres of your own.
    """
    configure_logging()


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    # Unwind as on Ctrl-C, so that transactions roll back and workers end.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # The steps make many small objects, and few cycles for the collector to find.
    gc.set_threshold(50_000)
    try:
        app(prog_name="hydromon")
    except MemoryError:
        logging.getLogger(__name__).error("Error: there is not enough free memory for this.")
        sys.exit(1)
    except (HydromonError, OSError) as error:
        logging.getLogger(__name__).error("Error: %s", explain(error))
        sys.exit(1)
    finally:
        gc.freeze()  # Or Python would search all that it has loaded for garbage, on its way out.
