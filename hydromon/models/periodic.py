"""Periodic autoregression with slow memory: one ridge regression for each lead and calendar month.

The predictors are the last anomalies (one alone gives the Thomas-Fiering model), their fading
means over months, a year and a decade, and how the target's month has run in recent years.
All are measured from the mean of the record up to then, so that a fit knows no more about a
river's level than a forecast would have.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from hydromon.models.base import Ends, Model, Record
from hydromon.models.options import TRANSFORM, whole
from hydromon.models.spread import LEADS, Spread, outcomes
from hydromon.stats.anomalies import Seasonality, bridge_gaps, by_year, fading_mean
from hydromon.stats.ridge import periodic_ridge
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
_HARMONIC_NOISE = 0.4


@dataclass(frozen=True)
class Scale:
    """From values to anomalies."""

    transform: Transform
    normals: Seasonality

    def anomalies(self, record: Record) -> Floats:
        return self.normals.standardise(self.transform.forward(record.values), record.start)

    def tamed(self, record: Record) -> Floats:
        """Anomalies with no gap, and none so large as to lead a regression by itself.

        One that the two months before it bear out is believed: the river may have dried.
        """
        bridged = bridge_gaps(self.anomalies(record), 0, Seasonality(np.zeros(12), np.ones(12)))
        padded = np.concatenate([[0, 0], bridged])
        lowest = np.minimum(np.maximum(padded[:-2], padded[1:-1]), -_LARGEST_ANOMALY)
        highest = np.maximum(np.minimum(padded[:-2], padded[1:-1]), _LARGEST_ANOMALY)
        tamed: Floats = bridged.clip(lowest, highest)
        return tamed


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
        fading = [fading_mean(source, half_life) for half_life in _HALF_LIVES]
        shared = np.array(lags + fading) - _running_mean(source)
        level = _running_mean(target)
        excess = np.concatenate([[0], target]) - level - shared[0]
        shared = np.vstack([excess, shared]).T[first:]
        seasons = _recent_seasons(target, first)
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
        return self.spread.tables(path, history.end, self.transform)

    def replay(self, record: Record, ends: Ends, horizon: int) -> Floats:
        paths = self.paths(record, ends[0], horizon)[ends - ends[0]]
        return self.spread.tables(paths, record.start + ends, self.transform)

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
    usual = np.concatenate([np.zeros(predictors.shape[2] - len(_USUAL)), _USUAL])
    coefficients, errors = periodic_ridge(predictors[:-1], wanted, record.start, usual)
    spread = Spread.from_errors(errors * target.normals.spread[0], record.end)
    return Periodic(design, coefficients.round(3), spread)


def _scale(record: Record, transform: Transform) -> Scale:
    """Monthly means with their noisier harmonics damped, and one spread for all months."""
    normals = Seasonality.estimate(transform.forward(record.values), record.start)
    variance = np.mean(normals.spread**2)
    harmonics = np.fft.rfft(normals.mean)
    noise = _HARMONIC_NOISE * variance * 144 / record.observed
    harmonics[1:] *= 1 - noise / np.maximum(np.abs(harmonics[1:]) ** 2, noise)
    return Scale(transform, Seasonality(np.fft.irfft(harmonics), np.full(12, np.sqrt(variance))))


def _running_mean(anomalies: Floats) -> Floats:
    """Like the next, this has a row for each origin, from before the first month."""
    sums: Floats = np.concatenate([[0], anomalies.cumsum()])
    return sums / (np.arange(len(sums)) + _WARM_UP)


def _recent_seasons(anomalies: Floats, first: int) -> Floats:
    """For each month ahead, how its recent years differ from all its years, beyond other months."""
    years = np.nan_to_num(by_year(anomalies, 0))
    ahead = np.concatenate([np.zeros(12), (_recency(len(years)) @ years).ravel()])
    ahead = ahead[np.arange(first, len(anomalies) + 1)[:, None] + np.arange(LEADS)]
    centred: Floats = ahead - ahead.mean(axis=1, keepdims=True)
    return centred


@lru_cache(maxsize=64)
def _recency(years: int) -> Floats:
    ago = np.subtract.outer(np.arange(years), np.arange(years))
    keep = 0.5 ** (1 / _SEASON_HALF_LIFE)
    return np.asarray(np.tril((1 - keep) * keep ** np.abs(ago) - 1 / (ago[:, :1] + 2)))


MODEL = Model(fit_periodic, Periodic, {"transform": TRANSFORM, "order": whole(1, 12)})
