"""What is done to a model's monthly forecast before it is given out."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydromon.models import humility
from hydromon.models.base import Forecaster, Record
from hydromon.models.climatology import Climatology
from hydromon.models.clues import Clues, days_of, without_false_days
from hydromon.models.combined import Combined
from hydromon.models.known import Known
from hydromon.models.last_days import DayRun, first_days
from hydromon.models.periodic import Periodic
from hydromon.models.sharpening import is_chosen, sharpen, steps
from hydromon.models.signs import Baseline
from hydromon.models.spread import with_mean
from hydromon.stats.series import Floats
from hydromon.variables import VARIABLES

READERS_OF_DAYS = (Combined, Periodic)


@dataclass(frozen=True)
class Refinement:
    offered: list[str]
    gains: dict[str, float]
    used: list[str]
    """The predictors that their gains in the trial earn a place. Days are used whenever given."""
    observed: int

    def predict(
        self, forecaster: Forecaster, record: Record, known: Known, gaps: int, horizon: int
    ) -> Floats:
        """A row for each month after `record` and the `gaps` that follow it."""
        first, observed = record.end + gaps, self.observed
        if isinstance(forecaster, Climatology):
            observed = record.observed
        days, clues = None, Clues()
        if isinstance(forecaster, READERS_OF_DAYS):
            days, clues = days_of(known, first), Clues.of(known, record, first, self.used)
            record = without_false_days(record, days, clues.days)
        table = forecaster.predict(record, gaps + horizon)[gaps:]
        table = humility.after_short_record(table, record, gaps, observed)
        if base := _baseline(forecaster, record, gaps, clues):
            for _, last_step in list(steps(base, clues))[-1:]:
                table = sharpen(table, base, last_step)
        # Climatology is the reference for skill: it must not know where the river stands.
        if not gaps and not isinstance(forecaster, Climatology):
            table = humility.after_surprise(table, record, clues.days)
            table = humility.after_drying(table, record, clues.days)
        return _with_days_seen(table, record.variable, clues.days or days, first)

    def summary(self) -> dict[str, Any]:
        return {
            "offered": self.offered,
            "used": self.used,
            "gains": dict(sorted(self.gains.items())),
        }


def fit_refinement(forecaster: Forecaster, record: Record, known: Known) -> Refinement:
    clues, gains = Clues.of(known, record, record.end, known.predictors), {}
    if base := _baseline(forecaster, record, 0, clues):
        gains = {name: round(each.gain, 4) for name, each in steps(base, clues, choosing=True)}
    used = [name for name in known.offered if name in gains and is_chosen(name, gains[name])]
    return Refinement(known.offered, gains, used, record.observed)


def _baseline(forecaster: Forecaster, record: Record, gaps: int, clues: Clues) -> Baseline | None:
    regression = forecaster.regression(record) if isinstance(forecaster, Combined) else forecaster
    if not isinstance(regression, Periodic) or not (clues.days or clues.rain or clues.indices):
        return None
    padded = replace(record, values=np.append(record.values, np.full(gaps, np.nan)))
    return Baseline.of(regression, padded)


def _with_days_seen(table: Floats, name: str, days: DayRun | None, first: int) -> Floats:
    """What has already flowed, or fallen, is the least that the first month can come to."""
    variable = VARIABLES[name]
    month = days.between(*first_days(first, 2)) if days else np.array([np.nan])
    if variable.signed or variable.aggregation == "samples" or np.isnan(month).all():
        return table
    if variable.aggregation == "mean":
        quantiles = np.maximum(table[0, 1:], np.nansum(month) / len(month))
    else:
        # The rest's mean shrinks with its days, and its spread with their square root.
        left, mean = np.isnan(month).mean(), table[0, 0]
        quantiles = np.nansum(month) + np.maximum(
            left * mean + left**0.5 * (table[0, 1:] - mean), 0
        )
    return np.vstack([with_mean(quantiles[None]), table[1:]])
