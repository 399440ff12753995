"""A fitted model as callers see it: pandas in and out, and JSON for storage."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pydantic_core import from_json

from hydromon.errors import HydromonError, InputError, TooShortError
from hydromon.messages import Message
from hydromon.models.base import Forecaster, Record
from hydromon.models.codec import plain, rebuild
from hydromon.models.known import Known, Predictors, known_from
from hydromon.models.options import Option, whole
from hydromon.models.refinement import Refinement, fit_refinement
from hydromon.models.registry import MODELS, check_options
from hydromon.models.traces import FORECAST_REACH, USUAL_COUNT, draw_traces
from hydromon.months import from_ordinal, index_of_ordinals
from hydromon.stats.series import FORECAST_COLUMNS, Floats, monthly_values
from hydromon.variables import VARIABLES, variable_named

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT = 2
_HORIZON = whole(1, 1200)
_COUNT = whole(1, 10_000)
_SEED = whole(0, 2**32 - 1)
_COLUMNS = pd.Index(FORECAST_COLUMNS)


@dataclass(frozen=True, eq=False)
class Fitted:
    model: str
    _record: Record = field(repr=False)
    _gaps_at_end: int = field(repr=False)
    _forecaster: Forecaster = field(repr=False)
    _refinement: Refinement | None = field(repr=False)
    """None in a fit of format 1, which must still give the forecasts that it gave."""
    _known: Known | None = field(default=None, repr=False)
    """What it was fitted to. The days and predictors are not stored with it."""

    @property
    def summary(self) -> dict[str, Any]:
        """What was fitted to what, with the model's choices and diagnostics; JSON-ready."""
        record = self._record
        return {
            "model": self.model,
            "variable": record.variable,
            "first_month": f"{from_ordinal(record.start):%Y-%m}",
            "last_month": f"{from_ordinal(record.end - 1):%Y-%m}",
            "observations": record.observed,
            **plain(self._forecaster.summary()),
            **plain(self._refinement.summary() if self._refinement else {}),
        }

    def forecast(
        self,
        horizon: int = 12,
        *,
        history: pd.Series | Known | None = None,
        predictors: Predictors | None = None,
    ) -> pd.DataFrame:
        """The mean and quantiles of each of the next `horizon` months.

        `history` is the series as it has grown since the fit: the forecast then starts with the
        first month that it leaves unfinished, with no new search. Gaps at the end are lead time.
        """
        _require("horizon", horizon, _HORIZON)
        return self._forecast(horizon, self._known_now(history, predictors))[0]

    def traces(
        self,
        horizon: int = 12,
        n: int = USUAL_COUNT,
        *,
        history: pd.Series | Known | None = None,
        predictors: Predictors | None = None,
        seed: int = 0,
    ) -> pd.DataFrame:
        """`n` possible futures, a column each, for the months of `forecast`.

        With one seed, a column is the same future at every station, so stations may be summed.
        After two years they follow the record instead of the model: a synthetic series.
        """
        _require("horizon", horizon, _HORIZON)
        _require("n", n, _COUNT)
        _require("seed", seed, _SEED)
        known = self._known_now(history, predictors)
        forecast, record = self._forecast(min(horizon, FORECAST_REACH), known)
        return draw_traces(forecast, record, horizon, n, seed)

    def plot(
        self,
        horizon: int = 12,
        *,
        history: pd.Series | Known | None = None,
        predictors: Predictors | None = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """The last three years, then the forecast's median and its 50, 80 and 95% ranges."""
        from hydromon.models.fan_chart import draw_fan

        _require("horizon", horizon, _HORIZON)
        forecast, record = self._forecast(horizon, self._known_now(history, predictors))
        return draw_fan(ax, forecast, record, self.model)

    def _forecast(self, horizon: int, known: Known) -> tuple[pd.DataFrame, Record]:
        record, gaps = _history(known, self._record.variable)
        months = index_of_ordinals(record.end + gaps + np.arange(horizon))
        return pd.DataFrame(forecast_numbers(self, horizon, known), months, _COLUMNS.copy()), record

    def _known_now(self, history: pd.Series | Known | None, predictors: Predictors | None) -> Known:
        """With no history it is the fit's own data, and with no predictors either, its own too."""
        record = self._record
        if history is not None:
            return known_from(history, predictors, record.variable, "history")
        values = np.append(record.values, np.full(self._gaps_at_end, np.nan))
        months = pd.Series(values, index_of_ordinals(record.start + np.arange(len(values))))
        known = self._known or Known(months)
        if predictors is None:
            return known
        return replace(known_from(months, predictors, record.variable, "history"), days=known.days)

    def to_json(self) -> str:
        """Text from which `load` makes a fit that forecasts a given history exactly alike."""
        stored = {
            "format": FORMAT,
            "model": self.model,
            "record": self._record,
            "gaps_at_end": self._gaps_at_end,
            "state": self._forecaster,
            "refinement": self._refinement,
        }
        return json.dumps(plain(stored), separators=(",", ":"), allow_nan=False)


def forecast_numbers(fitted: Fitted, horizon: int, known: Known) -> Floats:
    """Those of `Fitted.forecast`, with no labels."""
    record, gaps = _history(known, fitted._record.variable)
    if fitted._refinement:
        table = fitted._refinement.predict(fitted._forecaster, record, known, gaps, horizon)
    else:
        table = fitted._forecaster.predict(record, gaps + horizon)[gaps:]
    if not np.isfinite(table).all():
        raise HydromonError(
            Message("%(model)s diverges on this series: use another model", model=fitted.model)
        )
    table = np.maximum(table, VARIABLES[record.variable].lower)
    table[:, 1:].sort()
    return np.asarray(table)


def load(text: str) -> Fitted:
    """Read what `Fitted.to_json` wrote."""
    try:
        stored = from_json(text)
        version, model = stored["format"], stored["model"]
        if version in (1, FORMAT) and model in MODELS:
            forecaster = rebuild(MODELS[model].forecaster, stored["state"])
            record = rebuild(Record, stored["record"])
            refinement = rebuild(Refinement | None, stored.get("refinement"))
            return Fitted(model, record, stored["gaps_at_end"], forecaster, refinement)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            Message(
                "not a stored fit (%(name)s: %(error)s)", name=type(error).__name__, error=error
            )
        ) from None
    raise InputError(
        Message(
            "this %(model)s fit, in format %(version)s, needs a newer hydromon",
            model=model,
            version=version,
        )
    )


def fit(
    series: pd.Series,
    model: str = "combined",
    *,
    variable: str = "flow",
    predictors: Predictors | None = None,
    **options: Any,
) -> Fitted:
    """Fit a model to a monthly or daily series, which may have gaps."""
    known = known_from(series, predictors, variable, "series")
    result = fit_many(known, {model: options}, variable=variable)[model]
    if isinstance(result, HydromonError):
        raise result
    return result


def fit_many(
    series: pd.Series | Known, models: Mapping[str, Mapping[str, Any]], *, variable: str = "flow"
) -> dict[str, Fitted | HydromonError]:
    """Fit several models, each with its options, sharing the work they have in common.

    Each name maps to what `fit` would return for it, or to the error `fit` would raise.
    """
    results: dict[str, Fitted | HydromonError] = {}
    read = None
    for model, options in models.items():
        try:
            checked = check_options(model, options)
            series = known_from(series, None, variable, "series")
            record, gaps = read = read or _read(series.months, variable, "series")
            forecaster = record.fitted(MODELS[model].fit, **checked)
            refinement = fit_refinement(forecaster, record, series)
            results[model] = Fitted(model, record, gaps, forecaster, refinement, series)
        except HydromonError as error:
            results[model] = error
    return results


def _require(name: str, value: object, option: Option) -> None:
    if not option.accepts(plain(value)):
        raise InputError(
            Message(
                "%(name)s must be %(allowed)s, not %(value)s",
                name=name,
                allowed=option.allowed,
                value=repr(value),
            )
        )


@lru_cache(maxsize=1)
def _history(known: Known, variable: str) -> tuple[Record, int]:
    """One Record for all the models of an outlook, so that they share what is made from it."""
    return _read(known.months, variable, "history")


def _read(series: pd.Series, variable: str, name: str) -> tuple[Record, int]:
    """The record from its first value to its last, and the number of gaps after that."""
    lower = variable_named(variable).lower
    if series.empty:
        raise TooShortError(
            Message("%(name)s needs months with values, and has only gaps", name=name)
        )
    start, values = monthly_values(series, name)
    impossible = np.flatnonzero(np.isinf(values) | (values < lower))
    if len(impossible):
        month, value = f"{from_ordinal(start + int(impossible[0])):%Y-%m}", values[impossible[0]]
        raise InputError(
            Message(
                "%(name)s has %(value)s for %(month)s, which no %(variable)s can be: correct it, "
                "or make it a gap (NaN)",
                name=name,
                value=value,
                month=month,
                variable=variable,
            )
        )
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        raise TooShortError(
            Message("%(name)s needs months with values, and has only gaps", name=name)
        )
    first, stop = int(known[0]), int(known[-1]) + 1
    record = Record(values[first:stop], start + first, variable)
    return record, len(values) - stop
