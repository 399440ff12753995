"""`hydromon export`."""

import sys
from collections.abc import Generator, Sequence
from contextlib import closing
from datetime import datetime
from typing import Annotated

import typer

from hydromon.cli.options import Stations, Variable, usage_parser
from hydromon.cli.session import opened
from hydromon.reports.spreadsheet import csv_lines
from hydromon.text import typed_moment

app = typer.Typer(name="export", help="Write months, days, forecasts or ocean indices as CSV.")


KnownAt = Annotated[
    datetime | None,
    typer.Option(
        parser=usage_parser(typed_moment),
        metavar="TIME",
        help="The record as it stood then, such as 2024-03-05T14:30-03:00. With no offset, "
        "in the setting `time_zone`; with no time, at the end of that day.",
    ),
]


@app.command()
def observations(
    station: Stations = None,
    variable: Variable = None,
    known_at: KnownAt = None,
) -> None:
    """A row for each month that has a value, with its origin and quality."""
    from hydromon.pipeline.record.exports import OBSERVATION_HEADER, observation_rows
    from hydromon.pipeline.selection import select_series

    with opened() as installation:
        series = select_series(installation, station, variable)
        rows = observation_rows(installation, series, known_at)
        _write(OBSERVATION_HEADER, rows)


@app.command()
def days(station: Stations = None, variable: Variable = None, known_at: KnownAt = None) -> None:
    """A row for each day that has a value, with its quality and source."""
    from hydromon.pipeline.record.exports import DAY_HEADER, day_rows
    from hydromon.pipeline.selection import select_series

    with opened() as installation:
        series = select_series(installation, station, variable)
        _write(DAY_HEADER, day_rows(installation, series, known_at))


@app.command()
def forecasts(station: Stations = None, variable: Variable = None) -> None:
    """A row for each stored forecast and lead, with its mean and quantiles."""
    from hydromon.pipeline.record.exports import FORECAST_HEADER, forecast_rows
    from hydromon.pipeline.selection import select_series

    with opened() as installation:
        rows = forecast_rows(installation, select_series(installation, station, variable))
        _write(FORECAST_HEADER, rows)


@app.command()
def indices() -> None:
    """A row for each ocean index and month."""
    from hydromon.pipeline.record.exports import INDEX_HEADER, index_rows

    with opened() as installation:
        _write(INDEX_HEADER, index_rows(installation))


def _write(header: Sequence[str], rows: Generator[Sequence[object]]) -> None:
    # If the reader goes away, as `head` does, the rows' transaction must end before the database.
    with closing(rows):
        sys.stdout.writelines(csv_lines(header, rows))
