"""The default: a blend of four models' quantiles, weighted and calibrated on the record's end."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from hydromon.errors import HydromonError
from hydromon.messages import Message
from hydromon.models.base import Ends, Forecaster, Model, Record
from hydromon.models.blending import blend, calibrate, losses, trace_amounts, weigh, widen
from hydromon.models.climatology import Climatology, fit_climatology
from hydromon.models.options import TRANSFORM
from hydromon.models.periodic import Periodic, fit_periodic
from hydromon.models.sarima import Sarima, fit_sarima
from hydromon.models.spread import LEADS, Spread, outcomes
from hydromon.models.ssa import Ssa, fit_ssa
from hydromon.stats.anomalies import calendar_months
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform

MIN_MONTHS = 48
_MIN_TRAINING = 36
_TRIAL_ORIGINS = 240
_FILTER_WARM_UP = 24
_OUTGROWN = 12
_SHORT_RECORD = 32


@dataclass(frozen=True)
class SpreadSarima:
    """SARIMA's path with the spread of its own errors, which unlike its theory has seasons."""

    sarima: Sarima
    spread: Spread

    @classmethod
    def fit(cls, record: Record, **options: Any) -> Self:
        sarima = record.fitted(fit_sarima, **options)
        paths = sarima.paths(record, _FILTER_WARM_UP, LEADS)[:-1]
        errors = outcomes(sarima.transform.forward(record.values))[_FILTER_WARM_UP:] - paths
        errors[np.isnan(record.values[_FILTER_WARM_UP - 1 : -1])] = np.nan
        return cls(sarima, Spread.from_errors(errors, record.end))

    @property
    def transform(self) -> Transform:
        return self.sarima.transform

    def paths(self, record: Record, first: int, horizon: int) -> Floats:
        return self.sarima.paths(record, first, horizon)

    def predict(self, history: Record, horizon: int) -> Floats:
        (path,) = self.paths(history, len(history), horizon)
        return self.spread.tables(path, history.end, self.transform)

    def replay(self, record: Record, ends: Ends, horizon: int) -> Floats:
        paths = self.paths(record, ends[0], horizon)[ends - ends[0]]
        return self.spread.tables(paths, record.start + ends, self.transform)

    def summary(self) -> dict[str, Any]:
        return self.sarima.summary()


@dataclass(frozen=True)
class Members:
    climatology: Climatology
    periodic: Periodic | None = None
    sarima: SpreadSarima | None = None
    ssa: Ssa | None = None

    def named(self) -> dict[str, Forecaster]:
        return {name: getattr(self, name) for name in _MEMBERS if getattr(self, name)}


_MEMBERS: dict[str, tuple[Callable[..., Any], float]] = {
    "climatology": (fit_climatology, 0.1),
    "periodic": (fit_periodic, 0.68),
    "sarima": (SpreadSarima.fit, 0.2),
    "ssa": (fit_ssa, 0.02),
}
"""How each is fitted, and its usual weight: what it gets where its trial proves nothing."""


@dataclass(frozen=True)
class Combined:
    members: Members
    dropped: dict[str, str]
    weights: Floats
    """A row a member and a column a lead, as has `skill`."""
    skill: Floats
    widening: Floats
    traces: Floats | None
    """The `trace_amounts`, under the name that stored fits have."""
    origins: int
    observed: int
    transform: str

    def regression(self, history: Record) -> Periodic | None:
        """It needs no search, so a fit that is overdue need not ignore recent years."""
        if self.members.periodic and history.observed >= self.observed + _OUTGROWN:
            return history.fitted(fit_periodic, transform=self.transform)
        return self.members.periodic

    def predict(self, history: Record, horizon: int) -> Floats:
        members = replace(self.members, periodic=self.regression(history))
        tables = [member.predict(history, horizon) for member in members.named().values()]
        leads = np.minimum(np.arange(horizon), LEADS - 1)
        blended = blend(np.array(tables), self.weights[:, leads], signed=history.signed)
        if self.traces is not None:
            blended[blended <= self.traces[calendar_months(history.end, horizon), None]] = 0
        return widen(blended, self.widening[leads], signed=history.signed)

    def summary(self) -> dict[str, Any]:
        members = self.members.named()
        return {
            "weights": dict(zip(members, self.weights.round(4), strict=True)),
            "trial_skill": dict(zip(members, self.skill, strict=True)),
            "trial_origins": self.origins,
            "widening": self.widening,
            "dropped": self.dropped,
            "members": {name: member.summary() for name, member in members.items()},
        }


def fit_combined(record: Record, **options: Any) -> Combined:
    """Try each member on the last years, trained on those before; then train it on them all."""
    record.require(MIN_MONTHS, "combined")
    transform = options.get("transform", "auto")
    record.transform(transform)  # One that does not suit the variable is refused, not worked round.
    origins = _trial_origins(record)
    training = record.head(int(origins[0]))
    members, trials, dropped = {}, [], {}
    for name, (fit, _) in _MEMBERS.items():
        try:
            trial = _trial(fit(training, **options), record, origins)
            members[name] = record.fitted(fit, **options)
            trials.append(trial)
        except HydromonError as error:
            dropped[name] = f"its trial, on the first {len(training)} months, failed: {error}"
    tables, observed = np.array(trials), outcomes(record.values)[origins]
    loss = losses(tables, observed)
    weights = weigh(loss, np.array([_MEMBERS[name][1] for name in members]), len(origins))
    blended, dry = blend(tables, weights, signed=record.signed), None
    if not record.signed:
        dry = trace_amounts(blended, origins, record)
        blended[blended <= dry[calendar_months(record.start + origins, LEADS), None]] = 0
    # A few years understate a river's range, and so does a trial inside them.
    widening = calibrate(blended, observed) * (1 + (_SHORT_RECORD / record.observed) ** 2)
    skill = 1 - np.divide(loss, loss[0], out=np.ones_like(loss), where=loss[0] > 0)
    return Combined(
        members=Members(**members),
        dropped=dropped,
        weights=weights,
        skill=skill.round(3),
        widening=widening.round(3),
        traces=dry,
        origins=len(origins),
        observed=record.observed,
        transform=transform,
    )


def _trial_origins(record: Record) -> Ends:
    """Each ends in a value, and none is in the first half."""
    ends = np.flatnonzero(~np.isnan(record.values)) + 1
    return ends[max(_MIN_TRAINING - 1, len(ends) // 2, len(ends) - _TRIAL_ORIGINS - 1) : -1]


def _trial(
    member: Climatology | Periodic | SpreadSarima | Ssa, record: Record, origins: Ends
) -> Floats:
    tables = member.replay(record, origins, LEADS)
    if not np.isfinite(tables).all():
        raise HydromonError(Message("its forecasts diverged"))
    return tables


MODEL = Model(fit_combined, Combined, {"transform": TRANSFORM})
