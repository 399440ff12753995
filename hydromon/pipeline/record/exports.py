"""The record and the forecasts, as rows."""

from collections.abc import Generator, Iterator, Sequence
from datetime import date, datetime, timedelta

from hydromon.months import add_months, month_of
from hydromon.pipeline.installation import Installation
from hydromon.stats.series import FORECAST_COLUMNS
from hydromon.store.database import Connection
from hydromon.store.days import days_of, flagged_days
from hydromon.store.flags import FlagFilter, open_flags
from hydromon.store.forecasts import Outlook, forecasts_in, outlooks_of
from hydromon.store.indices import standing_indices
from hydromon.store.record import record_of
from hydromon.store.stations import Series

OBSERVATION_HEADER = (
    "station",
    "variable",
    "month",
    "value",
    "origin",
    "quality",
    "test",
    "source",
)
DAY_HEADER = ("station", "variable", "date", "value", "quality", "test", "source")
FLAG_HEADER = (
    *("station", "variable", "resolution", "first", "last"),
    *("value", "quality", "test"),
)
INDEX_HEADER = ("index", "month", "value")
FORECAST_HEADER = (
    *("station", "variable", "model", "kind", "origin", "month", "lead"),
    *FORECAST_COLUMNS,
    "days_seen",
)

Row = tuple[object, ...]


def observation_rows(
    installation: Installation, series: Sequence[Series], known_at: datetime | None = None
) -> Generator[Row]:
    known_at = _zoned(installation, known_at)
    with installation.database.snapshot() as connection:
        for each in series:
            for row in record_of(connection, each, known_at):
                shown = (f"{row.month:%Y-%m}", row.value, row.origin, row.quality, row.test)
                yield each.station, each.variable, *shown, row.source


def day_rows(
    installation: Installation,
    series: Sequence[Series],
    known_at: datetime | None = None,
    first: date = date.min,
    last: date = date.max,
) -> Generator[Row]:
    """A row for each day that has a value. Bad ones too."""
    known_at = _zoned(installation, known_at)
    with installation.database.snapshot() as connection:
        for each in series:
            for month, days in days_of(connection, each, month_of(first), last, known_at).items():
                for at, day in enumerate(days):
                    if day.value is not None and first <= month + timedelta(at) <= last:
                        shown = (day.value, day.quality, day.test, day.source)
                        yield each.station, each.variable, str(month + timedelta(at)), *shown


def flag_rows(installation: Installation, wanted: FlagFilter) -> Generator[Row]:
    """Each flagged month, then each run of days that one test flagged. The latest first."""
    with installation.database.snapshot() as connection:
        months, runs = open_flags(connection, wanted), flagged_days(connection, wanted)
    for flag in months:
        when = ("month", f"{flag.month:%Y-%m}", f"{flag.month:%Y-%m}")
        yield flag.station, flag.variable, *when, flag.value, flag.quality, flag.test
    for run in runs:
        when = ("day", str(run.first), str(run.last))
        yield run.station, run.variable, *when, run.value, run.quality, run.test


def index_rows(installation: Installation) -> Generator[Row]:
    with installation.database.snapshot() as connection:
        indices = standing_indices(connection)
    for name, values in indices.items():
        yield from ((name, f"{month:%Y-%m}", value) for month, value in values.items())


def forecast_rows(installation: Installation, series: Sequence[Series]) -> Generator[Row]:
    """Every forecast ever stored. One made again after a revision follows the one it replaces."""
    with installation.database.snapshot() as connection:
        for each in series:
            for outlook in outlooks_of(connection, each):
                yield from outlook_rows(connection, each, outlook)


def outlook_rows(connection: Connection, series: Series, outlook: Outlook) -> Iterator[Row]:
    for forecast in forecasts_in(connection, [outlook]):
        labels = (series.station, series.variable, forecast.model, outlook.kind)
        for lead, numbers in enumerate(forecast.table.tolist(), 1):
            months = (f"{outlook.origin:%Y-%m}", f"{add_months(outlook.origin, lead):%Y-%m}")
            yield *labels, *months, lead, *numbers, outlook.days_seen


def _zoned(installation: Installation, moment: datetime | None) -> datetime | None:
    """A time with no zone is in the installation's."""
    return moment and moment.replace(tzinfo=moment.tzinfo or installation.settings.time_zone)
