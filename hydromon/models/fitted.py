"""A fitted model as callers see it: pandas in and out, and JSON for storage."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from hydromon.errors import HydromonError, InputError, TooShortError
from hydromon.messages import Message
from hydromon.models.base import Forecaster, Record
from hydromon.models.codec import plain, rebuild
from hydromon.models.options import whole
from hydromon.models.registry import MODELS, check_options
from hydromon.months import from_ordinal, index_of_ordinals, ordinal
from hydromon.stats.series import FORECAST_COLUMNS, as_monthly
from hydromon.variables import VARIABLES, variable_named

FORMAT = 1
_HORIZON = whole(1, 1200)
_COLUMNS = pd.Index(FORECAST_COLUMNS)


@dataclass(frozen=True, eq=False)
class Fitted:
    model: str
    _record: Record = field(repr=False)
    _gaps_at_end: int = field(repr=False)
    _forecaster: Forecaster = field(repr=False)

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
        }

    def forecast(self, horizon: int = 12, *, history: pd.Series | None = None) -> pd.DataFrame:
        """The mean and quantiles of each of the next `horizon` months.

        `history` is the series as it has grown since the fit: the forecast then starts after its
        last month, with no new search. Gaps at the end count as lead time.
        """
        if not _HORIZON.accepts(plain(horizon)):
            raise InputError(
                Message(
                    "horizon must be %(allowed)s, not %(horizon)s",
                    allowed=_HORIZON.allowed,
                    horizon=repr(horizon),
                )
            )
        record, gaps = self._record, self._gaps_at_end
        if history is not None:
            record, gaps = _read(history, record.variable, "history")
        table = self._forecaster.predict(record, gaps + horizon)[gaps:]
        if not np.isfinite(table).all():
            raise HydromonError(
                Message("%(model)s diverges on this series: use another model", model=self.model)
            )
        table = np.maximum(table, VARIABLES[record.variable].lower)
        table[:, 1:].sort()
        months = index_of_ordinals(record.end + gaps + np.arange(horizon))
        return pd.DataFrame(table, index=months, columns=_COLUMNS.copy())

    def to_json(self) -> str:
        """Text from which `load` makes a fit with exactly the same forecasts."""
        stored = {
            "format": FORMAT,
            "model": self.model,
            "record": self._record,
            "gaps_at_end": self._gaps_at_end,
            "state": self._forecaster,
        }
        return json.dumps(plain(stored), separators=(",", ":"), allow_nan=False)


def load(text: str) -> Fitted:
    """Read what `Fitted.to_json` wrote."""
    try:
        stored = json.loads(text)
        version, model = stored["format"], stored["model"]
        if version == FORMAT and model in MODELS:
            forecaster = rebuild(MODELS[model].forecaster, stored["state"])
            record = rebuild(Record, stored["record"])
            return Fitted(model, record, stored["gaps_at_end"], forecaster)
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
    series: pd.Series, model: str = "combined", *, variable: str = "flow", **options: Any
) -> Fitted:
    """Fit a model to a monthly series, which may have gaps."""
    result = fit_many(series, {model: options}, variable=variable)[model]
    if isinstance(result, HydromonError):
        raise result
    return result


def fit_many(
    series: pd.Series, models: Mapping[str, Mapping[str, Any]], *, variable: str = "flow"
) -> dict[str, Fitted | HydromonError]:
    """Fit several models, each with its options, sharing the work they have in common.

    Each name maps to what `fit` would return for it, or to the error `fit` would raise.
    """
    results: dict[str, Fitted | HydromonError] = {}
    read = None
    for model, options in models.items():
        try:
            checked = check_options(model, options)
            record, gaps = read = read or _read(series, variable, "series")
            forecaster = record.fitted(MODELS[model].fit, **checked)
            results[model] = Fitted(model, record, gaps, forecaster)
        except HydromonError as error:
            results[model] = error
    return results


def _read(series: pd.Series, variable: str, name: str) -> tuple[Record, int]:
    """The record from its first value to its last, and the number of gaps after that."""
    lower = variable_named(variable).lower
    monthly = as_monthly(series, name)
    values = monthly.to_numpy()
    impossible = np.flatnonzero(np.isinf(values) | (values < lower))
    if len(impossible):
        month, value = monthly.index[impossible[0]], values[impossible[0]]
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
    record = Record(values[first:stop], ordinal(monthly.index[0]) + first, variable)
    return record, len(values) - stop
