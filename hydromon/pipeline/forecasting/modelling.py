"""What a worker does for one series: check, fill, train where due, and forecast. No database."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

import pandas as pd

from hydromon import __version__
from hydromon.errors import Failure
from hydromon.models import Fitted, fit_many, load
from hydromon.pipeline.forecasting.recipe import Recipe
from hydromon.pipeline.record.cut import Neighbourhood
from hydromon.pipeline.record.history import model_history
from hydromon.pipeline.work import Check
from hydromon.settings.steps import ModelOptions
from hydromon.store.fits import Fit

HORIZON = 12


@dataclass(frozen=True)
class Assignment:
    origins: dict[date, Neighbourhood]
    """In order, each with the network as cut at that month."""
    recipe: Recipe
    fits: list[Fit]
    """Stored fits that are young enough for these origins, oldest first."""
    revision: int
    now: datetime
    retrain: bool = False


@dataclass(frozen=True)
class Modelled:
    origin: date
    last_usable: date | None
    """Earlier than the origin if the checks find its value bad. Nothing is then forecast."""
    check: Check | None
    fits: dict[str, Fit] = field(default_factory=dict)
    forecasts: dict[str, pd.DataFrame] = field(default_factory=dict)
    failures: dict[str, Failure] = field(default_factory=dict)


def model_series(assignment: Assignment) -> list[Modelled]:
    fits = list(assignment.fits)
    results = []
    for origin, around in assignment.origins.items():
        history = model_history(around, assignment.recipe.longest_gap)
        result = Modelled(origin, history.last_month, history.check)
        if history.last_month == origin:
            # Fills are smoother than what they stand for: trained on them, a model is too sure.
            _train(result, assignment, fits, history.observed, around.series.variable)
            _forecast(result, history.completed)
        results.append(result)
    return results


def forecast_with(fit: Fit, history: pd.Series) -> pd.DataFrame:
    """Always from the stored JSON, so that a forecast can be recomputed to the last digit."""
    return load(fit.state).forecast(HORIZON, history=history)


def _train(
    result: Modelled, assignment: Assignment, fits: list[Fit], history: pd.Series, variable: str
) -> None:
    models = assignment.recipe.models
    result.fits.update(
        (fit.model, fit)
        for fit in fits
        if fit.trained_through <= result.origin and fit.options == models.get(fit.model)
    )
    due = {name: models[name] for name in models if assignment.retrain or name not in result.fits}
    for name, fitted in _fit_each(history, due, variable).items():
        if isinstance(fitted, Exception):
            result.fits.pop(name, None)
            result.failures[name] = Failure.of(fitted)
            continue
        state = fitted.to_json()
        if name not in result.fits or result.fits[name].state != state:
            result.fits[name] = Fit(
                model=name,
                options=models[name],
                trained_through=result.origin,
                revision=assignment.revision,
                version=__version__,
                made_at=assignment.now,
                on_demand=assignment.retrain,
                summary=fitted.summary,
                state=state,
            )
            fits.append(result.fits[name])


def _fit_each(
    history: pd.Series, models: ModelOptions, variable: str
) -> Mapping[str, Fitted | Exception]:
    """Together if possible; a model that crashes must not take the others with it."""
    try:
        return fit_many(history, models, variable=variable)
    except Exception as error:
        if len(models) == 1:
            return dict.fromkeys(models, error)
    return {name: _fit_each(history, {name: models[name]}, variable)[name] for name in models}


def _forecast(result: Modelled, history: pd.Series) -> None:
    for name, fit in result.fits.items():
        try:
            result.forecasts[name] = forecast_with(fit, history)
        except Exception as error:
            result.failures[name] = Failure.of(error)
