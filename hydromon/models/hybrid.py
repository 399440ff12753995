"""Decompose the record, forecast each part, and add the forecasts up (Delfino, 2018)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np

from hydromon.models.base import Model, Record
from hydromon.models.nnar import Autoregression
from hydromon.models.options import TRANSFORM, whole
from hydromon.models.paths import PathForecaster, learn_spread
from hydromon.stats import ssa
from hydromon.stats.anomalies import Seasonality, bridge_gaps
from hydromon.stats.arma import Arima
from hydromon.stats.arma_search import choose_differences, search_arima
from hydromon.stats.decompositions import stl
from hydromon.stats.series import Floats

MIN_MONTHS = 72
_WINDOW = 2
_MARGIN = 24
# A forecast decomposes only this much of its history, so that its cost does not grow.
_MEMORY = 360
_RANGES = (range(4), range(4), range(2), range(2))


@dataclass(frozen=True)
class Splitter:
    """SSA along eigenvectors found in training, or STL where there are none."""

    normals: Seasonality
    vectors: Floats | None

    @classmethod
    def train(cls, record: Record, window: int | None) -> Self:
        normals = Seasonality.estimate(record.values, record.start)
        values = bridge_gaps(record.values, record.start, normals)
        return cls(normals, ssa.decompose(values, window).vectors if window else None)

    def split(self, record: Record) -> list[Record]:
        """Gapless parts that add up to the record.

        Both methods treat the last months, which matter most, differently from those a model is
        trained on. So the record is first extended at both ends with its expected values.
        """
        extended = np.pad(record.values, _MARGIN, constant_values=np.nan)
        values = bridge_gaps(extended, record.start - _MARGIN, self.normals)
        if self.vectors is None:
            parts = stl(values)
            rows = [parts.trend, parts.rest, parts.seasonal]
        else:
            rows = [ssa.reconstruct(values, group) for group in _groups(self.vectors)]
        return [replace(record, values=row[_MARGIN : _MARGIN + len(record)]) for row in rows]


def _groups(vectors: Floats) -> list[Floats]:
    """Each eigenvector alone, for a window of 2 or 3; else the fast, the yearly and the slow."""
    kinds = np.digitize(ssa.periods(vectors), (8, 18)) if len(vectors) > 3 else range(len(vectors))
    return [vectors[:, np.equal(kinds, kind)] for kind in np.unique(kinds)]


@dataclass(frozen=True)
class PartModel:
    """The model of one part. With neither, the part is a season that repeats its last year."""

    arima: Arima | None = None
    network: Autoregression | None = None

    @classmethod
    def train(cls, part: Record, learner: str) -> Self:
        if learner == "nnar":
            return cls(network=Autoregression.train(part))
        seasonal_d = choose_differences(part.values)[1]
        return cls(arima=search_arima(part.values, 0, seasonal_d, _RANGES).model)

    def path(self, part: Record, horizon: int) -> Floats:
        if self.network:
            return self.network.path(part, horizon)
        if self.arima:
            return self.arima.forecast(part.values, horizon)[0]
        return np.resize(part.values[-12:], horizon)

    def summary(self) -> dict[str, Any]:
        if self.arima:
            return {"order": self.arima.orders[:3], "seasonal_order": self.arima.orders[3:]}
        return self.network.summary() if self.network else {"repeats_last_year": True}


@dataclass(frozen=True)
class Assembly:
    splitter: Splitter
    parts: tuple[PartModel, ...]

    @classmethod
    def train(cls, record: Record, learner: str, window: int | None) -> Self:
        splitter = Splitter.train(record, window)
        pieces = splitter.split(record)
        parts = [PartModel.train(piece, learner) for piece in (pieces if window else pieces[:-1])]
        return cls(splitter, tuple(parts if window else [*parts, PartModel()]))

    def path(self, history: Record, horizon: int) -> Floats:
        # Months before a very short history are gaps, which leaves enough to difference.
        values = np.pad(history.values, (max(0, 24 - len(history)), 0), constant_values=np.nan)
        values = values[-_MEMORY:]
        pieces = self.splitter.split(Record(values, history.end - len(values), history.variable))
        paths = [part.path(piece, horizon) for part, piece in zip(self.parts, pieces, strict=True)]
        return np.asarray(np.sum(paths, axis=0))


@dataclass(frozen=True)
class Hybrid(PathForecaster):
    assembly: Assembly

    def path(self, history: Record, horizon: int) -> Floats:
        return self.assembly.path(history, horizon)

    def summary(self) -> dict[str, Any]:
        vectors = self.assembly.splitter.vectors
        return {
            "transform": self.transform.summary(),
            "window": None if vectors is None else len(vectors),
            "parts": [part.summary() for part in self.assembly.parts],
        }


def fit_hybrid(
    record: Record, *, learner: str, window: int | None, transform: str = "auto"
) -> Hybrid:
    """`window` is SSA's; without one the decomposition is STL."""
    record.require(MIN_MONTHS, f"{'ssa' if window else 'stl'}-{learner}")
    scale = record.transform(transform)
    scaled = record.transformed(scale)
    train = partial(Assembly.train, learner=learner, window=window)
    return Hybrid(scale, learn_spread(scaled, train), train(scaled))


def model(decomposition: str, learner: str) -> Model:
    if decomposition == "stl":
        fit = partial(fit_hybrid, learner=learner, window=None)
        return Model(fit, Hybrid, {"transform": TRANSFORM})
    fit = partial(fit_hybrid, learner=learner, window=_WINDOW)
    return Model(fit, Hybrid, {"transform": TRANSFORM, "window": whole(2, 12)})
