"""What is done to a model's monthly forecast before it is given out."""

from dataclasses import dataclass
from typing import Any

from hydromon.models.base import Forecaster, Record
from hydromon.models.known import Known
from hydromon.stats.series import Floats


@dataclass(frozen=True)
class Refinement:
    offered: list[str]

    def predict(
        self, forecaster: Forecaster, record: Record, known: Known, gaps: int, horizon: int
    ) -> Floats:
        """A row for each month after `record` and the `gaps` that follow it."""
        return forecaster.predict(record, gaps + horizon)[gaps:]

    def summary(self) -> dict[str, Any]:
        return {"offered": self.offered}


def fit_refinement(forecaster: Forecaster, record: Record, known: Known) -> Refinement:
    return Refinement(known.offered)
