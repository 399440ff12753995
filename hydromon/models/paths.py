"""What models share that forecast one path on the transformed scale and learn their spread."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hydromon.models.base import Record
from hydromon.models.spread import PointForecasts, Spread, backtest
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform

# Thirty years hold droughts and wet spells; the last ten alone make intervals too narrow.
ORIGINS = 360


class HasPath(Protocol):
    def path(self, history: Record, horizon: int) -> Floats: ...


def errors_out_of_sample(
    record: Record, train: Callable[[Record], HasPath], refits: int = 1
) -> Floats:
    def trained(head: Record) -> PointForecasts:
        path = train(head).path
        return lambda whole, ends, leads: np.array([path(whole.head(end), leads) for end in ends])

    return backtest(record, trained, origins=ORIGINS, refits=refits)


def learn_spread(record: Record, train: Callable[[Record], HasPath]) -> Spread:
    return Spread.from_errors(errors_out_of_sample(record, train), record.end)


@dataclass(frozen=True)
class PathForecaster(ABC):
    transform: Transform
    spread: Spread

    @abstractmethod
    def path(self, history: Record, horizon: int) -> Floats:
        """Continue a record. Both are on the transformed scale."""

    def predict(self, history: Record, horizon: int) -> Floats:
        path = self.path(history.transformed(self.transform), horizon)
        return self.spread.tables(path, history.end, self.transform)
