"""Planning and storing a series' fits and forecasts, alike for this month and for hindcasts."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date

import numpy as np
import pandas as pd

from hydromon import __version__
from hydromon.months import add_months, as_index
from hydromon.pipeline.forecasting.modelling import Assignment, Modelled
from hydromon.pipeline.forecasting.recipe import recipe_for
from hydromon.pipeline.forecasting.standing import standing_outlooks
from hydromon.pipeline.record.cut import Cut
from hydromon.pipeline.record.supplement import Stock
from hydromon.pipeline.work import Work
from hydromon.stats.series import FORECAST_COLUMNS, QUANTILE_COLUMNS
from hydromon.store.database import Connection
from hydromon.store.fits import add_fit, sound_fits
from hydromon.store.forecasts import (
    Forecast,
    Kind,
    Outlook,
    add_forecast,
    add_outlook,
    forecasts_in,
)
from hydromon.store.seasons import add_seasons
from hydromon.store.stations import Series, lock_series


def kind_at(work: Work, origin: date) -> Kind:
    """Issued only if made before its first target month has ended."""
    return "issued" if work.this_month <= add_months(origin, 1) else "hindcast"


def assign(
    work: Work,
    series: Series,
    cuts: Mapping[date, Cut],
    stock: Stock,
    oldest_fit: date,
    *,
    day: int = 0,
    retrain: bool = False,
) -> Assignment:
    recipe = recipe_for(work.settings, series.station)
    last = add_months(max(cuts), 1 if day else 0)
    with work.database.snapshot() as connection:
        fits = sound_fits(connection, series, oldest_fit, max(cuts))
        supplement = stock.supplement(connection, series, last) if recipe.reads_days else None
    check = work.checks.get(series.id)
    origins = {origin: cuts[origin].around(series.station, check) for origin in sorted(cuts)}
    return Assignment(
        origins,
        recipe,
        fits,
        stock.revision,
        work.now,
        retrain,
        supplement,
        day,
        series.low_threshold,
        work.settings.bulletin.reference_period,
    )


def store_fits(
    connection: Connection, series: Series, results: Sequence[Modelled]
) -> dict[tuple[str, date], int]:
    """Store the fits that are new, and return their numbers by model and month."""
    lock_series(connection, series)
    fits = (fit for result in results for fit in result.fits.values() if fit.id is None)
    new = {(fit.model, fit.trained_through): fit for fit in fits}
    return {key: add_fit(connection, series, fit) for key, fit in new.items()}


def store_outlooks(
    work: Work, series: Series, stock: Stock, results: Sequence[Modelled], day: int
) -> list[Outlook]:
    """One transaction. It leaves out any origin that another process has forecast meanwhile."""
    with work.database.transaction() as connection:
        lock_series(connection, series)
        span = results[0].origin, results[-1].origin
        standing = standing_outlooks(work, connection, stock, series, span, day)
        done = {each.origin for each in standing if each.kind == kind_at(work, each.origin)}
        usable = (each for each in results if each.last_usable == each.origin)
        new = [each for each in usable if each.origin not in done]
        fit_numbers = store_fits(connection, series, new)
        outlooks = [_outlook(work, series, stock.revision, result) for result in new]
        for outlook, result in zip(outlooks, new, strict=True):
            number = add_outlook(connection, series, outlook)
            add_seasons(connection, number, result.seasons)
            for model, table in result.forecasts.items():
                fit = result.fits[model]
                fit_number = fit.id or fit_numbers[model, fit.trained_through]
                numbers = table["mean"].tolist(), table[QUANTILE_COLUMNS].to_numpy().tolist()
                add_forecast(connection, Forecast(number, model, fit_number, *numbers))
    return outlooks


def _outlook(work: Work, series: Series, revision: int, result: Modelled) -> Outlook:
    recipe = recipe_for(work.settings, series.station)
    return Outlook(
        origin=result.origin,
        kind=kind_at(work, result.origin),
        revision=revision,
        version=__version__,
        made_at=work.now,
        recipe=asdict(recipe),
        lead_model=recipe.leader(result.forecasts),
        failures=result.failures,
        **asdict(result.seen),
    )


def as_table(outlook: Outlook, forecast: Forecast) -> pd.DataFrame:
    months = as_index(add_months(outlook.origin, 1 + at) for at in range(len(forecast.mean)))
    numbers = np.column_stack([forecast.mean, forecast.quantiles])
    return pd.DataFrame(numbers, months, FORECAST_COLUMNS)


def leading_forecast(connection: Connection, outlook: Outlook) -> pd.DataFrame:
    [leading] = [f for f in forecasts_in(connection, [outlook]) if f.model == outlook.lead_model]
    return as_table(outlook, leading)
