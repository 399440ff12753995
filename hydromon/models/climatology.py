"""The quantiles of each calendar month: the reference for skill, and the last fallback."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hydromon.models.base import Model, Record
from hydromon.models.options import TRANSFORM
from hydromon.stats.anomalies import by_year, calendar_months
from hydromon.stats.series import LEVELS, Floats

MIN_MONTHS = 24
_MIN_SAMPLE = 2


def monthly_table(record: Record) -> Floats:
    """The mean and the Weibull quantiles of each calendar month, from January."""
    years = by_year(record.values, record.start)
    table = np.empty((12, 1 + len(LEVELS)))
    for month in range(12):
        sample = np.sort(_sample(years, month))
        table[month, 0] = sample.mean()
        table[month, 1:] = np.interp(LEVELS * (len(sample) + 1) - 1, np.arange(len(sample)), sample)
    return table


def _sample(years: Floats, month: int) -> Floats:
    """The month's values, with those of the months around it if it has too few of its own."""
    distance = np.abs((np.arange(12) - month + 6) % 12 - 6)
    for reach in range(7):
        near = years[:, distance <= reach]
        sample: Floats = near[~np.isnan(near)]
        if len(sample) >= _MIN_SAMPLE:
            break
    return sample


@dataclass(frozen=True)
class Climatology:
    """It has no parameters: each forecast is made from all of the history it is given."""

    def predict(self, history: Record, horizon: int) -> Floats:
        return monthly_table(history)[calendar_months(history.end, horizon)]

    def summary(self) -> dict[str, Any]:
        return {}


def fit_climatology(record: Record, *, transform: str = "auto") -> Climatology:
    """`transform` is accepted as for any model, and changes nothing: ranks do not depend on it."""
    record.require(MIN_MONTHS, "climatology")
    return Climatology()


MODEL = Model(fit_climatology, Climatology, {"transform": TRANSFORM})
