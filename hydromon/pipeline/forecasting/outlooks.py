"""Planning and storing fits and forecasts, alike for this month and for hindcasts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from hydromon import __version__
from hydromon.batches import batches
from hydromon.months import add_months, index_of_ordinals, ordinal
from hydromon.pipeline.forecasting.modelling import Assignment, Modelled
from hydromon.pipeline.forecasting.recipe import recipe_for
from hydromon.pipeline.forecasting.standing import already_made
from hydromon.pipeline.record.cut import Cut, last_checks
from hydromon.pipeline.record.supplement import Stock
from hydromon.pipeline.work import Work
from hydromon.stats.series import FORECAST_COLUMNS, Floats
from hydromon.store.database import Connection
from hydromon.store.fits import add_fits, sound_fits
from hydromon.store.forecasts import (
    Forecast,
    Kind,
    Outlook,
    add_forecasts,
    add_outlooks,
    forecasts_in,
)
from hydromon.store.seasons import add_seasons
from hydromon.store.stations import Series, lock_series

Results = Sequence[tuple[Series, Modelled]]
_COLUMNS = pd.Index(FORECAST_COLUMNS)


def kind_at(work: Work, origin: date) -> Kind:
    """Issued only if made before its first target month has ended."""
    return "issued" if work.this_month <= add_months(origin, 1) else "hindcast"


def assign(
    work: Work,
    origins: Mapping[Series, Iterable[date]],
    cuts: Mapping[date, Cut],
    stock: Stock,
    oldest_fit: date,
    day: int,
) -> Iterator[tuple[Series, Assignment]]:
    """Each series' work at its own origins, read only as it is wanted."""
    stock, last = stock.cut_after(min(cuts), max(cuts), day), add_months(max(cuts), 1 if day else 0)
    for batch in batches(origins):
        recipes = {series: recipe_for(work.settings, series.station) for series in batch}
        with work.database.snapshot() as connection:
            fits = sound_fits(connection, batch, oldest_fit, max(cuts))
            checks = last_checks(work, connection, batch)
            readers = [series for series in batch if recipes[series].reads_days]
            supplements = stock.supplements(connection, readers, last)
        for series in batch:
            yield (
                series,
                Assignment(
                    {at: cuts[at].around(series.station, checks[series]) for at in origins[series]},
                    recipes[series],
                    fits[series.id],
                    stock.revision,
                    work.now,
                    supplement=supplements.get(series),
                    cut_off_day=day,
                    low_threshold=series.low_threshold,
                    reference=work.settings.bulletin.reference_period,
                ),
            )


def store_fits(connection: Connection, results: Results) -> dict[tuple[Series, str, date], int]:
    """Store the fits that are new, and return their numbers by series, model and month."""
    new = {
        (series, fit.model, fit.trained_through): (series, fit)
        for series, result in results
        for fit in result.fits.values()
        if fit.id is None
    }
    return dict(zip(new, add_fits(connection, list(new.values())), strict=True))


def store_outlooks(work: Work, revision: int, results: Results) -> list[tuple[Series, Outlook]]:
    """One transaction. It leaves out any origin that another process has forecast meanwhile."""
    with work.database.transaction() as connection:
        lock_series(connection, dict(results))
        offers = {(series, each.origin): each.offered for series, each in results}
        done = {
            (series, each.origin)
            for series, each in already_made(work, connection, offers)
            if each.kind == kind_at(work, each.origin)
        }
        new = [(series, each) for series, each in results if (series, each.origin) not in done]
        fit_numbers = store_fits(connection, new)
        outlooks = [(series, _outlook(work, series, revision, each)) for series, each in new]
        numbered = list(zip(add_outlooks(connection, outlooks), new, strict=True))
        add_seasons(connection, ((n, e) for n, (_, result) in numbered for e in result.seasons))
        add_forecasts(
            connection,
            (
                Forecast(n, name, fit.id or fit_numbers[series, name, fit.trained_through], table)
                for n, (series, result) in numbered
                for name, fit in result.fits.items()
                if (table := result.forecasts.get(name)) is not None
            ),
        )
    return outlooks


def _outlook(work: Work, series: Series, revision: int, result: Modelled) -> Outlook:
    recipe = recipe_for(work.settings, series.station)
    return Outlook(
        origin=result.origin,
        kind=kind_at(work, result.origin),
        revision=revision,
        version=__version__,
        made_at=work.now,
        recipe=vars(recipe),
        lead_model=recipe.leader(result.forecasts),
        failures=result.failures,
        **vars(result.seen),
    )


def as_table(origin: date, numbers: Floats) -> pd.DataFrame:
    months = index_of_ordinals(ordinal(origin) + 1 + np.arange(len(numbers)))
    return pd.DataFrame(numbers, months, _COLUMNS.copy())


def leading_forecast(connection: Connection, outlook: Outlook) -> pd.DataFrame:
    [leading] = [f for f in forecasts_in(connection, [outlook]) if f.model == outlook.lead_model]
    return as_table(outlook.origin, leading.table)
