"""The default: a blend of four models' quantiles, weighted and calibrated on the record's end."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from hydromon.errors import HydromonError
from hydromon.models.base import Forecaster, Model, Record
from hydromon.models.blending import blend, calibrate, losses, weigh, widen
from hydromon.models.climatology import Climatology, fit_climatology
from hydromon.models.options import TRANSFORM
from hydromon.models.periodic import Periodic, fit_periodic
from hydromon.models.sarima import Sarima, fit_sarima
from hydromon.models.spread import LEADS, Spread, forecast_table, outcomes
from hydromon.models.ssa import Ssa, fit_ssa
from hydromon.stats.series import Floats

MIN_MONTHS = 48
_MIN_TRAINING = 36
_TRIAL_MONTHS = 240
_USUAL_WEIGHTS = {"climatology": 0.12, "periodic": 0.58, "sarima": 0.28, "ssa": 0.02}


@dataclass(frozen=True)
class SpreadSarima:
    """SARIMA's path with the spread of its own errors, which unlike its theory has seasons."""

    sarima: Sarima
    spread: Spread

    def predict(self, history: Record, horizon: int) -> Floats:
        path, _ = self.sarima.path(history, horizon)
        offsets = self.spread.offsets(history.end, horizon)
        return forecast_table(path, offsets, self.sarima.transform)

    def summary(self) -> dict[str, Any]:
        return self.sarima.summary()


def _fit_spread_sarima(record: Record, **options: Any) -> SpreadSarima:
    sarima = record.fitted(fit_sarima, **options)
    return SpreadSarima(sarima, Spread.from_errors(sarima.errors(record), record.end))


@dataclass(frozen=True)
class Members:
    climatology: Climatology | None = None
    periodic: Periodic | None = None
    sarima: SpreadSarima | None = None
    ssa: Ssa | None = None

    def named(self) -> dict[str, Forecaster]:
        members = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: member for name, member in members.items() if member is not None}


_FITS: dict[str, Any] = {
    "climatology": fit_climatology,
    "periodic": fit_periodic,
    "sarima": _fit_spread_sarima,
    "ssa": fit_ssa,
}


@dataclass(frozen=True)
class Combined:
    members: Members
    dropped: dict[str, str]
    weights: Floats
    """A row a member and a column a lead, as has `skill`."""
    skill: Floats
    widening: Floats
    origins: int

    def predict(self, history: Record, horizon: int) -> Floats:
        leads = np.minimum(np.arange(horizon), LEADS - 1)
        tables = [member.predict(history, horizon) for member in self.members.named().values()]
        blended = blend(np.array(tables), self.weights[:, leads], signed=history.signed)
        return widen(blended, self.widening[leads], signed=history.signed)

    def summary(self) -> dict[str, Any]:
        members = self.members.named()
        return {
            "weights": dict(zip(members, self.weights, strict=True)),
            "trial_skill": dict(zip(members, self.skill, strict=True)),
            "trial_origins": self.origins,
            "widening": self.widening,
            "dropped": self.dropped,
            "members": {name: member.summary() for name, member in members.items()},
        }


def fit_combined(record: Record, **options: Any) -> Combined:
    """Try each member on the last years, trained on those before; then train it on all."""
    record.require(MIN_MONTHS, "combined")
    record.transform(options.get("transform", "auto"))
    origins = _trial_origins(record)
    training = record.head(origins[0])
    members, trials, dropped = {}, [], {}
    for name, fit in _FITS.items():
        try:
            trial = _trial(fit(training, **options), record, origins)
            members[name] = record.fitted(fit, **options)
            trials.append(trial)
        except HydromonError as error:
            dropped[name] = f"in its trial on the first {len(training)} months: {error}"
    tables, observed = np.array(trials), outcomes(record.values)[origins]
    loss = losses(tables, observed)
    weights = weigh(loss, np.array([_USUAL_WEIGHTS[name] for name in members]), len(origins))
    widening = calibrate(blend(tables, weights, signed=record.signed), observed)
    skill = 1 - np.divide(loss, loss[0], out=np.ones_like(loss), where=loss[0] > 0)
    return Combined(Members(**members), dropped, weights, skill, widening, len(origins))


def _trial_origins(record: Record) -> list[int]:
    """Lengths of history to forecast from: each ends in a value, and none in the first half."""
    ends = np.flatnonzero(~np.isnan(record.values)) + 1
    ends = ends[max(_MIN_TRAINING - 1, len(ends) // 2, len(ends) - _TRIAL_MONTHS) : -1]
    return ends.tolist()


def _trial(member: Forecaster, record: Record, origins: list[int]) -> Floats:
    tables = np.array([member.predict(record.head(origin), LEADS) for origin in origins])
    if not np.isfinite(tables).all():
        raise HydromonError("its forecasts diverged")
    return tables


MODEL = Model(fit_combined, Combined, {"transform": TRANSFORM})
