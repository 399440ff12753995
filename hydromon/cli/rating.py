"""`hydromon rating`."""

import logging
from datetime import date
from typing import Annotated

import typer

from hydromon.cli.options import Code, Language
from hydromon.cli.output import show_table
from hydromon.cli.session import now, opened

app = typer.Typer(name="rating", help="List and plot rating curves. `ingest` adds them.")
log = logging.getLogger(__name__)


@app.command("list")
def list_(
    station: Annotated[str | None, typer.Argument(help="By default, every station.")] = None,
) -> None:
    """List the curves, a row for each segment. Stages are in cm; in equations, H is in metres."""
    from hydromon.pipeline.selection import station_coded
    from hydromon.ratings import in_order
    from hydromon.store.ratings import standing_segments

    with opened() as installation, installation.database.snapshot() as connection:
        code = station_coded(connection, station).code if station else None
        segments = standing_segments(connection, code)
    if not segments:
        log.info("No rating curves. Add HidroWeb's with `hydromon ingest`.")
        return
    show_table(
        ("station", "from", "to", "lowest", "highest", "flow", "level", "delivery"),
        (
            (
                *(each.station, str(each.first_day)),
                str(each.last_day) if each.last_day < date.max else None,
                *(each.lowest, each.highest, each.equation(), each.level, segments[each]),
            )
            for each in in_order(segments)
        ),
    )


@app.command()
def plot(station: Code, language: Language = None) -> None:
    """Draw a station's curves, as HTML and PDF."""
    from hydromon.pipeline.publishing.curves import plot_curves

    with opened() as installation:
        spoken = language or installation.settings.language
        print(*plot_curves(installation, station, spoken, now()), sep="\n")
