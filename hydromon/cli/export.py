"""`hydromon export`."""

import logging
import sys
from collections.abc import Generator, Sequence
from contextlib import closing
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from hydromon.cli.options import Basin, Stations, Variable, month_option, usage_parser
from hydromon.cli.session import now, opened
from hydromon.reports.spreadsheet import csv_lines
from hydromon.text import typed_moment

if TYPE_CHECKING:
    from hydromon.pipeline.installation import Installation
    from hydromon.store.forecasts import Outlook
    from hydromon.store.stations import Series

log = logging.getLogger(__name__)
app = typer.Typer(
    name="export",
    help="Write months, days, forecasts, seasons, traces, indicators or ocean indices as CSV.",
)

Origin = Annotated[
    date | None, month_option("--month", "From this last month of data. By default, the latest.")
]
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
def seasons(
    station: Stations = None,
    basin: Basin = None,
    variable: Variable = None,
    month: Origin = None,
    every: Annotated[bool, typer.Option("--all", help="Every one ever stored.")] = False,
) -> None:
    """A row for each series' next 3, 6 and 12 months: their mean or total, volume and chances."""
    from hydromon.pipeline.forecasting.exports import SEASON_HEADER, season_rows, stored_season_rows
    from hydromon.pipeline.selection import select_series

    if every and month:
        raise typer.BadParameter("give --all or --month, not both")
    with opened() as installation:
        series = select_series(installation, station, variable, basin)
        if every:
            _write(SEASON_HEADER, stored_season_rows(installation, series))
        else:
            _write(SEASON_HEADER, season_rows(installation, _latest(installation, series, month)))


@app.command()
def traces(
    station: Stations = None,
    basin: Basin = None,
    variable: Variable = None,
    month: Origin = None,
    count: Annotated[int, typer.Option(min=1, max=10_000, help="How many futures.")] = 200,
    seed: Annotated[int, typer.Option(min=0, max=2**32 - 1, help="Another gives others.")] = 0,
    years: Annotated[
        int, typer.Option(min=1, max=100, help="Past the first, they are synthetic series.")
    ] = 1,
) -> None:
    """A row for each possible future and month. One trace number is one future at all stations."""
    from hydromon.pipeline.forecasting.exports import TRACE_HEADER, trace_rows
    from hydromon.pipeline.selection import select_series

    with opened() as installation:
        series = select_series(installation, station, variable, basin)
        outlooks = _latest(installation, series, month)
        _write(TRACE_HEADER, trace_rows(installation, outlooks, 12 * years, count, seed))


@app.command()
def indicators(
    station: Stations = None,
    basin: Basin = None,
    variable: Variable = None,
    month: Annotated[
        date | None, month_option("--month", "As of this month. By default, each series' last.")
    ] = None,
) -> None:
    """A row for each low flow, count of days below it, drought index and alert level."""
    from hydromon.pipeline.record.freshness import last_ended_month
    from hydromon.pipeline.record.indicators import INDICATOR_HEADER, indicator_rows
    from hydromon.pipeline.selection import select_series

    with opened() as installation:
        series = select_series(installation, station, variable, basin)
        through = month or last_ended_month(installation, now())
        _write(INDICATOR_HEADER, indicator_rows(installation, series, through))


@app.command()
def indices() -> None:
    """A row for each ocean index and month."""
    from hydromon.pipeline.record.exports import INDEX_HEADER, index_rows

    with opened() as installation:
        _write(INDEX_HEADER, index_rows(installation))


def _latest(
    installation: "Installation", series: Sequence["Series"], month: date | None
) -> dict["Series", "Outlook"]:
    """A sum over a basin is wrong if a station is missing, so say which are."""
    from hydromon.pipeline.forecasting.exports import latest_outlooks

    outlooks = latest_outlooks(installation, series, month)
    if not outlooks:
        log.info("Nothing is forecast yet: run `hydromon forecast`.")
    elif missing := [f"{each.station} {each.variable}" for each in series if each not in outlooks]:
        log.warning("Left out, with no recent forecast: %s.", ", ".join(missing))
    return outlooks


def _write(header: Sequence[str], rows: Generator[Sequence[object]]) -> None:
    # If the reader goes away, as `head` does, the rows' transaction must end before the database.
    with closing(rows):
        sys.stdout.writelines(csv_lines(header, rows))
