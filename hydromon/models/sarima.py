"""Seasonal ARIMA by exact maximum likelihood, with its orders chosen by AICc."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.models.base import Model, Record
from hydromon.models.options import FLAG, TRANSFORM, Option, one_of, orders, whole
from hydromon.models.spread import NORMAL_QUANTILES, forecast_table
from hydromon.stats.anomalies import Seasonality, bridge_gaps
from hydromon.stats.arma_search import GRID, STEPWISE, ArimaFit, choose_differences, search_arima
from hydromon.stats.portmanteau import ljung_box
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform

MIN_MONTHS = 36
_LJUNG_BOX_LAGS = 24


@dataclass(frozen=True)
class Sarima:
    transform: Transform
    normals: Seasonality
    fit: ArimaFit
    search: str
    ljung_box: dict[str, float] | None

    def predict(self, history: Record, horizon: int) -> Floats:
        path, variances = self._ahead(history, horizon)
        return forecast_table(path, np.outer(np.sqrt(variances), NORMAL_QUANTILES), self.transform)

    def paths(self, record: Record, first: int, horizon: int) -> Floats:
        """The forecast on the transformed scale, a row for each origin from `first` on."""
        if first == len(record):
            return self._ahead(record, horizon)[0][None]
        return self.fit.model.filter(np.append(self._prepared(record), np.nan), horizon)[0][first:]

    def residuals(self, history: Record) -> Floats:
        """Standardised one-step errors, month by month; NaN where there is none."""
        return self.fit.model.residuals(self._prepared(history))[-len(history) :]

    def summary(self) -> dict[str, Any]:
        fit, model = self.fit, self.fit.model
        names = model.names if model.order.lost else [*model.names, "mean"]
        return {
            "transform": self.transform.summary(),
            "order": model.orders[:3],
            "seasonal_order": model.orders[3:],
            "search": self.search,
            "models_tried": fit.tried,
            "loglik": fit.loglik,
            "aic": fit.aic,
            "aicc": fit.aicc,
            "variance": model.variance,
            "coefficients": dict(zip(names, [*model.coefficients, model.mean], strict=False)),
            "standard_errors": dict(zip(names, fit.standard_errors, strict=True)),
            "significant": fit.significant,
            "ljung_box": self.ljung_box,
        }

    def _ahead(self, history: Record, horizon: int) -> tuple[Floats, Floats]:
        """The blend's SARIMA is as a rule the one that also runs alone, so it is filtered once."""
        model, values = self.fit.model, self._prepared(history)
        about = model.orders, model.coefficients.tobytes(), model.mean, model.variance
        return history.once((*about, horizon, values.tobytes()), model.forecast, values, horizon)

    def _prepared(self, history: Record) -> Floats:
        """Transformed, with a value for each of the first months that differencing uses up."""
        given = self.fit.model.order.lost
        padding = np.full(max(given - len(history), 0), np.nan)
        values = np.concatenate([padding, self.transform.forward(history.values)])
        if np.isnan(values[:given]).any():
            values[:given] = bridge_gaps(values, history.end - len(values), self.normals)[:given]
        return values


def fit_sarima(
    record: Record,
    *,
    transform: str = "auto",
    order: Sequence[int] | None = None,
    seasonal_order: Sequence[int] | None = None,
    d: int | None = None,
    seasonal_d: int | None = None,
    search: str = "stepwise",
    significant: bool = False,
) -> Sarima:
    """Whatever the options leave open is searched for."""
    record.require(MIN_MONTHS, "sarima")
    scale = record.transform(transform)
    values = scale.forward(record.values)
    usual_d, usual_seasonal_d = choose_differences(values)
    d = _differences("d", d, order, usual_d)
    seasonal_d = _differences("seasonal_d", seasonal_d, seasonal_order, usual_seasonal_d)
    free = GRID if search == "grid" else STEPWISE
    ranges = [*_ranges(order, free[:2]), *_ranges(seasonal_order, free[2:])]
    longest_lag = max(ranges[side][0] + 12 * ranges[2 + side][0] for side in (0, 1))
    record.require(d + 12 * seasonal_d + 2 * longest_lag + 12, Message("sarima with these orders"))
    fit = search_arima(
        values, d, seasonal_d, ranges, exhaustive=search == "grid", significant=significant
    )
    normals = Seasonality.estimate(values, record.start)
    method = "fixed" if order and seasonal_order else search
    residuals = Sarima(scale, normals, fit, method, None).residuals(record)
    return Sarima(scale, normals, fit, method, _ljung_box(residuals, sum(fit.model.order.sizes)))


def _differences(name: str, given: int | None, order: Sequence[int] | None, usual: int) -> int:
    if order is None:
        return usual if given is None else given
    if given not in (None, order[1]):
        raise InputError(
            Message(
                "sarima: %(name)s=%(given)s contradicts the order %(order)s: give one",
                name=name,
                given=given,
                order=tuple(order),
            )
        )
    return order[1]


def _ranges(order: Sequence[int] | None, free: Sequence[range]) -> Sequence[range]:
    return free if order is None else [range(size, size + 1) for size in (order[0], order[2])]


def _ljung_box(residuals: Floats, coefficients: int) -> dict[str, float] | None:
    """None where the residuals are too few, or do not vary."""
    try:
        outcome = ljung_box(residuals, lags=_LJUNG_BOX_LAGS, coefficients=coefficients)
    except InputError:
        return None
    return {"lags": _LJUNG_BOX_LAGS, "statistic": outcome.statistic, "p_value": outcome.p_value}


_SEASONAL = orders(P=3, D=1, Q=3)
_WITH_PERIOD = Option(
    Message("the same followed by the period, 12"),
    lambda value: isinstance(value, list) and value[3:] == [12] and _SEASONAL.accepts(value[:3]),
)

MODEL = Model(
    fit_sarima,
    Sarima,
    {
        "transform": TRANSFORM,
        "order": orders(p=12, d=2, q=12),
        "seasonal_order": _SEASONAL | _WITH_PERIOD,
        "d": whole(0, 2),
        "seasonal_d": whole(0, 1),
        "search": one_of("stepwise", "grid"),
        "significant": FLAG,
    },
)
