"""`hydromon ingest`."""

import gc
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from hydromon.cli.options import DryRun, variable_option
from hydromon.cli.session import working
from hydromon.errors import InputError

log = logging.getLogger(__name__)


def ingest(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False)],
    station: Annotated[
        str | None, typer.Option(metavar="CODE", help="For a file that names no station.")
    ] = None,
    variable: Annotated[
        str | None,
        variable_option("For a file that does not say. By default, what the station has."),
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="The file's unit, such as l/s, ft3/s or m.")
    ] = None,
    date_order: Annotated[
        Literal["dmy", "mdy"] | None, typer.Option(help="How to read 01/02/2020.")
    ] = None,
    decimal: Annotated[
        Literal["comma", "point"] | None, typer.Option(help="Which mark comes before decimals.")
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(metavar="HEADING", help="Which column to read, by its heading or number."),
    ] = None,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="Store the other rows, instead of none.")
    ] = False,
    dry_run: DryRun = False,
) -> None:
    """Add files of station data: HidroWeb, spreadsheets, CSV, zips and more.

    Each file is stored whole or not at all, then checked and filled.
    """
    from hydromon.pipeline.intake import ingest as step
    from hydromon.pipeline.intake.parse import read_file
    from hydromon.readers import ReadOptions

    options = ReadOptions(station, variable, unit, date_order, decimal, column)
    refused = False
    with working() as work:
        for path in files:
            try:
                content = read_file(path, work.settings)
                with _uncollected():
                    report = step.ingest(
                        work,
                        content,
                        path.name,
                        options,
                        dry_run=dry_run,
                        skip_bad_rows=skip_bad_rows,
                    )
            except InputError as error:
                log.error("Error: %s", error)
                refused = True
            else:
                print(report.message, flush=True)
    if refused:
        raise typer.Exit(1)


@contextmanager
def _uncollected() -> Iterator[None]:
    """A large file makes millions of small objects, and no cycles for the collector to find."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
