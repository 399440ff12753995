"""Periodic autoregression with slow memory: one ridge regression for each lead and calendar month.

The predictors are the last anomalies (one alone gives the Thomas-Fiering model), their fading
means over months, a year and a decade, and how the target's month has run in recent years.
All are measured from the mean of the record up to then, so that a fit knows no more about a
river's level than a forecast would have.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hydromon.models.base import Model, Record
from hydromon.models.options import TRANSFORM, whole
from hydromon.models.spread import LEADS, Spread, forecast_table, lead_weights, outcomes
from hydromon.stats.anomalies import Normals, bridge_gaps, by_year, month_weights
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform

MIN_MONTHS = 36
_HALF_LIVES = (2, 12, 96)
_SEASON_HALF_LIFE = 8  # Years.
_FADE_HALF_LIFE = 36  # Of the forecast anomaly, past the last lead fitted.
_LARGEST_ANOMALY = 3.0
_WARM_UP = 12
_LOG_SHIFT = 0.02
_USUAL = (0.0, 0.0, 0.3, 0.25)
"""What the slow terms' coefficients are shrunk toward: rivers drift more than one record shows."""
_PULL_TO_USUAL = 50.0
_PULL_TO_ALL_MONTHS = 20.0 + 15.0 * np.arange(LEADS)
_MONTH_REACH = 0.9
_LEAD_REACH = 0.3
_HARMONIC_NOISE = 0.4


@dataclass(frozen=True)
class Scale:
    """From values to anomalies."""

    transform: Transform
    normals: Normals

    def anomalies(self, record: Record) -> Floats:
        return self.normals.standardise(self.transform.forward(record.values), record.start)

    def tamed(self, record: Record) -> Floats:
        """Anomalies with no gap, and none so large as to lead a regression by itself."""
        bridged = bridge_gaps(self.anomalies(record), 0, Normals(np.zeros(12), np.ones(12)))
        return bridged.clip(-_LARGEST_ANOMALY, _LARGEST_ANOMALY)


@dataclass(frozen=True)
class Design:
    target: Scale
    source: Scale
    """The predictors' scale. How far the last anomaly is larger on the target's is one too."""
    order: int

    def predictors(self, record: Record, first: int) -> tuple[Floats, Floats]:
        """From origin `first` on: the level, and the predictors by origin, lead and kind."""
        target, source = self.target.tamed(record), self.source.tamed(record)
        past = np.concatenate([np.zeros(self.order), source])
        lags = [past[self.order - 1 - lag : len(past) - lag] for lag in range(self.order)]
        fading = [_fading_mean(source, half_life) for half_life in _HALF_LIVES]
        shared = np.array(lags + fading) - _running_mean(source)
        level = _running_mean(target)
        excess = np.concatenate([[0], target]) - level - shared[0]
        shared = np.vstack([excess, shared]).T[first:]
        seasons = _recent_seasons(target)[first:]
        by_lead = np.broadcast_to(shared[:, None], (len(shared), LEADS, shared.shape[1]))
        return level[first:], np.dstack([by_lead, seasons])


@dataclass(frozen=True)
class Periodic:
    design: Design
    coefficients: Floats
    """By lead, target month and predictor."""
    spread: Spread

    @property
    def transform(self) -> Transform:
        return self.design.target.transform

    def predict(self, history: Record, horizon: int) -> Floats:
        (path,) = self.paths(history, len(history), horizon)
        return forecast_table(path, self.spread.offsets(history.end, horizon), self.transform)

    def paths(self, record: Record, first: int, horizon: int) -> Floats:
        """The forecast on the transformed scale, a row for each origin from `first` on."""
        levels, predictors = self.design.predictors(record, first)
        steps = np.arange(horizon)
        months = (record.start + np.arange(first, len(record) + 1)[:, None] + steps) % 12
        leads = np.minimum(steps, LEADS - 1)
        departures = np.sum(self.coefficients[leads, months] * predictors[:, steps % 12], axis=2)
        anomalies = levels[:, None] + departures * 0.5 ** ((steps - leads) / _FADE_HALF_LIFE)
        normals = self.design.target.normals
        paths: Floats = normals.mean[months] + normals.spread[months] * anomalies
        return paths

    def summary(self) -> dict[str, Any]:
        names = ["excess", *(f"lag{lag + 1}" for lag in range(self.design.order))]
        names += [*(f"memory{half_life}" for half_life in _HALF_LIVES), "season"]
        return {
            "transform": self.transform.summary(),
            "order": self.design.order,
            "first_lead_coefficients": dict(zip(names, self.coefficients[0].T, strict=True)),
            "error_by_lead": self.spread.by_lead,
        }


def fit_periodic(record: Record, *, transform: str = "auto", order: int = 1) -> Periodic:
    record.require(MIN_MONTHS, "periodic")
    target = source = _scale(record, record.transform(transform))
    shift = _LOG_SHIFT * float(np.nanmean(record.values))
    if transform == "auto" and not record.signed and shift > 0:
        # A flood says less about the months to come than its size suggests, and a drought more.
        source = _scale(record, Transform(0.0, shift))
    design = Design(target, source, order)
    levels, predictors = design.predictors(record, 0)
    wanted = outcomes(target.anomalies(record)) - levels[:-1, None]
    wanted[1:][np.isnan(record.values[:-1])] = np.nan  # No forecast starts from a gap.
    wanted[:_WARM_UP] = np.nan
    coefficients, errors = _regress(predictors[:-1], wanted, record.start)
    spread = Spread.from_errors(errors * target.normals.spread[0], record.end)
    return Periodic(design, coefficients.round(3), spread)


def _scale(record: Record, transform: Transform) -> Scale:
    """Monthly means with their noisier harmonics damped, and one spread for all months."""
    normals = Normals.estimate(transform.forward(record.values), record.start)
    variance = np.mean(normals.spread**2)
    harmonics = np.fft.rfft(normals.mean)
    noise = _HARMONIC_NOISE * variance * 144 / record.observed
    harmonics[1:] *= 1 - noise / np.maximum(np.abs(harmonics[1:]) ** 2, noise)
    return Scale(transform, Normals(np.fft.irfft(harmonics), np.full(12, np.sqrt(variance))))


def _running_mean(anomalies: Floats) -> Floats:
    """Like the next two, this has a row for each origin, from before the first month."""
    return np.concatenate([[0], anomalies.cumsum()]) / (np.arange(len(anomalies) + 1) + _WARM_UP)


def _fading_mean(anomalies: Floats, half_life: float) -> Floats:
    from_zero = pd.Series(np.concatenate([[0], anomalies]), copy=False)
    return from_zero.ewm(halflife=half_life, adjust=False).mean().to_numpy()


def _recent_seasons(anomalies: Floats) -> Floats:
    """For each month ahead, how its recent years differ from all its years, beyond other months."""
    years = np.nan_to_num(by_year(anomalies, 0))
    ago = np.subtract.outer(np.arange(len(years)), np.arange(len(years)))
    keep = 0.5 ** (1 / _SEASON_HALF_LIFE)
    weights = np.tril((1 - keep) * keep ** np.abs(ago) - 1 / (ago[:, :1] + 2))
    ahead = outcomes(np.concatenate([np.zeros(12), (weights @ years).ravel()]))
    ahead = ahead[: len(anomalies) + 1]
    centred: Floats = ahead - ahead.mean(axis=1, keepdims=True)
    return centred


def _regress(predictors: Floats, wanted: Floats, start: int) -> tuple[Floats, Floats]:
    """Coefficients by lead and month, and the errors made with each case left out in turn.

    A month borrows from those around it and is shrunk to the fit of all months. That fit borrows
    from the leads around it and is shrunk to what is usual.
    """
    leads, size = np.arange(LEADS), predictors.shape[2]
    months = (start + np.arange(len(wanted))[:, None] + leads) % 12
    cases, answers = predictors * ~np.isnan(wanted)[..., None], np.nan_to_num(wanted)
    products, moments = np.zeros((LEADS, 12, size, size)), np.zeros((LEADS, 12, size))
    for first in range(12):
        yearly = cases[first::12].transpose(1, 2, 0)
        products[leads, months[first]] = yearly @ yearly.transpose(0, 2, 1)
        moments[leads, months[first]] = np.einsum("lit,tl->li", yearly, answers[first::12])

    near = lead_weights(_LEAD_REACH)
    usual = np.concatenate([np.zeros(size - len(_USUAL)), _USUAL])
    all_months = np.linalg.solve(
        np.einsum("kl,lmij->kij", near, products) + _PULL_TO_USUAL * np.eye(size),
        (near @ moments.sum(axis=1) + _PULL_TO_USUAL * usual)[..., None],
    )[..., 0]

    near, pull = month_weights(_MONTH_REACH), _PULL_TO_ALL_MONTHS[:, None, None]
    products = np.einsum("nm,lmij->lnij", near, products)
    inverse = np.linalg.inv(products + pull[..., None] * np.eye(size))
    coefficients = np.einsum("lmij,lmj->lmi", inverse, near @ moments + pull * all_months[:, None])
    leverage = np.einsum("tli,tlij,tlj->tl", cases, inverse[leads, months], cases)
    residuals = wanted - np.sum(cases * coefficients[leads, months], axis=2)
    return coefficients, residuals / (1 - leverage)


MODEL = Model(fit_periodic, Periodic, {"transform": TRANSFORM, "order": whole(1, 12)})
