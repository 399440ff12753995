"""What stands behind a forecast, and whether it comes out the same when computed again."""

from dataclasses import dataclass
from datetime import date, datetime

import numpy as np

from hydromon.errors import NotFoundError
from hydromon.messages import Message, joined
from hydromon.pipeline.forecasting.modelling import forecast_with
from hydromon.pipeline.forecasting.rebuild import Rebuilder, Rebuilt
from hydromon.pipeline.forecasting.seasons import forecast_seasons, seasons_differ_by
from hydromon.pipeline.forecasting.standing import with_days_checked
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.selection import one_series
from hydromon.stats.seasons import ALL_YEARS
from hydromon.store.database import Connection
from hydromon.store.fits import Fit, fit_numbered
from hydromon.store.forecasts import Outlook, forecasts_in, outlooks_of
from hydromon.store.revisions import revision_time
from hydromon.store.seasons import seasons_of
from hydromon.store.stations import Series

# Another processor may round differently; anything that matters is far larger.
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Recomputed:
    fit: Fit
    difference: float
    """The largest difference from the stored figures, as a share of the largest of them."""

    @property
    def matches(self) -> bool:
        return self.difference <= _TOLERANCE


@dataclass(frozen=True)
class Provenance:
    series: Series
    outlook: Outlook
    revised_at: datetime
    """When the outlook's data revision was made."""
    neighbours: list[str]
    fills: int
    forecasts: list[Recomputed]
    last_day: date | None
    """The last of the series' own days that counted."""
    seasons: Recomputed | None
    """With the leading model's fit. None if none were stored."""

    @property
    def matches(self) -> bool:
        return all(each.matches for each in [*self.forecasts, self.seasons] if each)


def trace(
    installation: Installation, station: str, origin: date, variable: str | None = None
) -> list[Provenance]:
    """Check, fill and forecast again from each outlook's own data revision, settings and fits."""
    with installation.database.snapshot() as connection:
        series = one_series(connection, station, variable)
        made = [each for each in outlooks_of(connection, series, last=origin) if each.lead_model]
        if not made or made[-1].origin != origin:
            none = Message(
                "%(station)s has no forecast from %(origin)s",
                station=station,
                origin=f"{origin:%Y-%m}",
            )
            nearest = made and Message(
                "the nearest before is from %(origin)s", origin=f"{made[-1].origin:%Y-%m}"
            )
            raise NotFoundError(joined("; ", [none, nearest]))
        rebuilder = Rebuilder([series.station])
        return [
            _trace(connection, series, each, rebuilder.rebuild(connection, series, each))
            for each in made
            if each.origin == origin
        ]


def _trace(connection: Connection, series: Series, outlook: Outlook, basis: Rebuilt) -> Provenance:
    forecasts, seasons = [], None
    for forecast in forecasts_in(connection, [outlook]):
        fit = fit_numbered(connection, forecast.fit)
        stored, again = forecast.table, forecast_with(fit, basis.known)
        error = np.abs(again - stored).max()
        forecasts.append(Recomputed(fit, float(error / (np.abs(stored).max() or 1))))
        if forecast.model == outlook.lead_model and (kept := seasons_of(connection, outlook)):
            asked = kept[0].threshold, kept[0].normal_years or ALL_YEARS
            made = forecast_seasons(again, basis.history, series.variable, *asked)
            seasons = Recomputed(fit, seasons_differ_by(kept, made))
    days = basis.known.days
    return Provenance(
        series,
        with_days_checked(connection, series, outlook),
        revision_time(connection, outlook.revision),
        basis.around.neighbours,
        sum(found.fill is not None for found in basis.history.findings.values()),
        forecasts,
        None if days is None else days.dropna().index[-1].start_time.date(),
        seasons,
    )
