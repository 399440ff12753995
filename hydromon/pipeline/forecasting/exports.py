"""Seasons and traces, as rows."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from datetime import date

from hydromon.errors import NotFoundError
from hydromon.messages import Message
from hydromon.models.traces import USUAL_COUNT
from hydromon.months import add_months, freshness_of, months_between, ordinal
from hydromon.pipeline.forecasting.outlooks import leading_forecast
from hydromon.pipeline.forecasting.rebuild import Rebuilder
from hydromon.pipeline.forecasting.recipe import HORIZON
from hydromon.pipeline.forecasting.seasons import forecast_seasons, outlook_traces
from hydromon.pipeline.forecasting.standing import freshest
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.record.exports import Row
from hydromon.stats.classes import CLASSES
from hydromon.stats.seasons import volume_hm3
from hydromon.stats.series import FORECAST_COLUMNS
from hydromon.store.forecasts import Outlook, outlooks_of
from hydromon.store.seasons import Season, seasons_of
from hydromon.store.stations import Series

_VOLUMES = ("mean", "q5", "q50", "q95")
SEASON_HEADER = (
    *("station", "variable", "model", "kind", "origin", "days_seen"),
    *("months", "first_month", "last_month"),
    *FORECAST_COLUMNS,
    *(f"volume_{name}_hm3" for name in _VOLUMES),
    *(f"chance_{name}" for name in CLASSES),
    *("threshold", "chance_under_threshold"),
)
TRACE_HEADER = ("station", "variable", "origin", "days_seen", "trace", "month", "value")


def latest_outlooks(
    installation: Installation, series: Sequence[Series], month: date | None = None
) -> dict[Series, Outlook]:
    """Each series' last, up to `month`. A late station has an older one, and a silent one none."""
    latest = {}
    with installation.database.snapshot() as connection:
        for each in series:
            stored = outlooks_of(connection, each, last=month or date.max)
            if outlook := freshest(connection, each, [one for one in stored if one.lead_model]):
                latest[each] = outlook
    newest = max((outlook.origin for outlook in latest.values()), default=date.min)
    if month and newest != month:
        raise NotFoundError(
            Message(
                "nothing was forecast from %(month)s: run `hydromon forecast` with that --month",
                month=f"{month:%Y-%m}",
            )
        )
    return {
        each: outlook
        for each, outlook in latest.items()
        if freshness_of(outlook.origin, newest) != "silent"
    }


def season_rows(installation: Installation, outlooks: Mapping[Series, Outlook]) -> Generator[Row]:
    """They are made again from their traces if the threshold or reference period has changed."""
    years = list(installation.settings.bulletin.reference_period)
    rebuilder = Rebuilder([series.station for series in outlooks])
    with installation.database.snapshot() as connection:
        for series, outlook in outlooks.items():
            seasons, threshold = seasons_of(connection, outlook), series.low_threshold
            if not seasons or (seasons[0].threshold, seasons[0].normal_years) != (threshold, years):
                _, history = rebuilder.history(connection, series, outlook)
                forecast = leading_forecast(connection, outlook).to_numpy()
                seasons = forecast_seasons(forecast, history, series.variable, threshold, years)
            yield from _season_rows(series, outlook, seasons)


def stored_season_rows(installation: Installation, series: Sequence[Series]) -> Generator[Row]:
    """Every season ever stored. One made again after a revision follows the one it replaces."""
    with installation.database.snapshot() as connection:
        for each in series:
            for outlook in outlooks_of(connection, each):
                yield from _season_rows(each, outlook, seasons_of(connection, outlook))


def trace_rows(
    installation: Installation,
    outlooks: Mapping[Series, Outlook],
    horizon: int = HORIZON,
    count: int = USUAL_COUNT,
    seed: int = 0,
) -> Generator[Row]:
    """A late station's traces start earlier, and end with the others' so that all can be summed."""
    rebuilder = Rebuilder([series.station for series in outlooks])
    newest = max((outlook.origin for outlook in outlooks.values()), default=date.min)
    for series, outlook in outlooks.items():
        with installation.database.snapshot() as connection:
            _, history = rebuilder.history(connection, series, outlook)
            forecast = leading_forecast(connection, outlook)
        length = months_between(outlook.origin, newest) + horizon
        traces = outlook_traces(forecast, history, series.variable, length, count, seed)
        labels = (series.station, series.variable, f"{outlook.origin:%Y-%m}", outlook.days_seen)
        months = [str(month) for month in traces.index]
        for number, values in enumerate(traces.to_numpy().T):
            for month, value in zip(months, values.tolist(), strict=True):
                yield *labels, number, month, value


def _season_rows(series: Series, outlook: Outlook, seasons: Sequence[Season]) -> Iterator[Row]:
    first = add_months(outlook.origin, 1)
    for season in seasons:
        figures = dict(zip(FORECAST_COLUMNS, [season.mean, *season.quantiles], strict=True))
        volumes = [volume_hm3(figures[name], ordinal(first), season.months) for name in _VOLUMES]
        yield (
            *(series.station, series.variable, outlook.lead_model, outlook.kind),
            *(f"{outlook.origin:%Y-%m}", outlook.days_seen, season.months),
            *(f"{first:%Y-%m}", f"{add_months(outlook.origin, season.months):%Y-%m}"),
            *figures.values(),
            *(volumes if series.variable == "flow" else [None] * len(volumes)),
            *(season.class_chances or (None,) * len(CLASSES)),
            *(season.threshold, season.chance_below),
        )
