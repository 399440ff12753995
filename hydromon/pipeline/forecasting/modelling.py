"""What a worker does for one series: check, fill, train where due, and forecast. No database."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import lru_cache

from hydromon import __version__
from hydromon.errors import Failure
from hydromon.models import Fitted, Known, fit_many, load
from hydromon.models.fitted import forecast_numbers
from hydromon.models.registry import DAY_MODELS
from hydromon.pipeline.forecasting.recipe import HORIZON, Recipe
from hydromon.pipeline.forecasting.seasons import forecast_seasons
from hydromon.pipeline.record.cut import Neighbourhood
from hydromon.pipeline.record.history import History, model_history
from hydromon.pipeline.record.known import Knowledge
from hydromon.pipeline.record.supplement import Seen, Supplement
from hydromon.settings.steps import ModelOptions
from hydromon.stats.classes import REFERENCE_YEARS
from hydromon.stats.series import Floats
from hydromon.store.assessments import Check
from hydromon.store.fits import Fit
from hydromon.store.seasons import Season

# A hindcast forecasts from the same few fits at every origin.
_loaded = lru_cache(maxsize=16)(load)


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
    supplement: Supplement | None = None
    """None if the recipe's models read only months."""
    cut_off_day: int = 0
    """Of the month after each origin."""
    low_threshold: float | None = None
    reference: tuple[int, int] = REFERENCE_YEARS
    trains_only: bool = False


@dataclass(frozen=True)
class Modelled:
    origin: date
    last_usable: date | None
    """Earlier than the origin if the checks find its value bad. Nothing is then forecast."""
    check: Check | None
    fits: dict[str, Fit] = field(default_factory=dict)
    forecasts: dict[str, Floats] = field(default_factory=dict)
    failures: dict[str, Failure] = field(default_factory=dict)
    seen: Seen = field(default_factory=Seen)
    offered: Seen = field(default_factory=Seen)
    """More than was `seen`, if the leading model reads no days."""
    seasons: list[Season] = field(default_factory=list)


def model_series(assignment: Assignment) -> list[Modelled]:
    fits = list(assignment.fits)
    results = []
    for origin, around in assignment.origins.items():
        history = model_history(around, assignment.recipe.longest_gap)
        result = Modelled(origin, history.last_month, history.check)
        if history.last_month == origin:
            result = _model(result, assignment, fits, history, around.series.variable)
        # A stored fit's state is large, and need not travel back.
        slim = {name: replace(e, state="") if e.id else e for name, e in result.fits.items()}
        results.append(replace(result, fits=slim))
    return results


def _model(
    result: Modelled, assignment: Assignment, fits: list[Fit], history: History, variable: str
) -> Modelled:
    supplement = assignment.supplement
    seen = offered = (
        supplement.seen(result.origin, assignment.cut_off_day) if supplement else Seen()
    )
    knowledge = Knowledge(history, variable, supplement or Supplement(), seen)
    _train(result, assignment, fits, knowledge.for_training(), variable)
    if assignment.trains_only:
        return result
    _forecast(result, knowledge.for_forecast(seen.days_seen))
    if seen.days_seen and assignment.recipe.leader(result.forecasts) not in DAY_MODELS:
        # An outlook counts as partly seen only if its leading forecast is.
        seen = seen.plain()
        result.forecasts.clear()
        _forecast(result, knowledge.for_forecast(0))
    if leader := assignment.recipe.leader(result.forecasts):
        forecast = result.forecasts[leader]
        result.seasons.extend(
            forecast_seasons(
                forecast, history, variable, assignment.low_threshold, assignment.reference
            )
        )
    return replace(result, seen=seen, offered=offered)


def forecast_with(fit: Fit, known: Known) -> Floats:
    """Always from the stored JSON, so that a forecast can be recomputed to the last digit."""
    return forecast_numbers(_loaded(fit.state), HORIZON, known)


def _train(
    result: Modelled, assignment: Assignment, fits: list[Fit], known: Known, variable: str
) -> None:
    models = assignment.recipe.models
    result.fits.update(
        (fit.model, fit)
        for fit in fits
        if fit.trained_through <= result.origin and fit.options == models.get(fit.model)
    )
    due = {
        name: options
        for name, options in models.items()
        if assignment.retrain or name not in result.fits or _never_saw(result.fits[name], known)
    }
    for name, fitted in _fit_each(known, due, variable).items():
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


def _never_saw(fit: Fit, known: Known) -> bool:
    """Whether something is now offered that the fit's trial could not try, or it had no trial."""
    if "offered" not in fit.summary:
        return True
    return fit.model in DAY_MODELS and not set(known.offered) <= set(fit.summary["offered"])


def _fit_each(
    known: Known, models: ModelOptions, variable: str
) -> Mapping[str, Fitted | Exception]:
    """Together if possible; a model that crashes must not take the others with it."""
    try:
        return fit_many(known, models, variable=variable)
    except Exception as error:
        if len(models) == 1:
            return dict.fromkeys(models, error)
    return {name: _fit_each(known, {name: models[name]}, variable)[name] for name in models}


def _forecast(result: Modelled, known: Known) -> None:
    for name, fit in result.fits.items():
        try:
            result.forecasts[name] = forecast_with(fit, known)
        except Exception as error:
            result.failures[name] = Failure.of(error)
