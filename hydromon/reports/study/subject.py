"""The record under study, in each of the forms that the sections need."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from hydromon.errors import TooShortError
from hydromon.messages import Message
from hydromon.models.base import Record
from hydromon.months import ordinal
from hydromon.reports.study.section import UnsupportedError
from hydromon.reports.translation import Translator
from hydromon.stats.anomalies import Seasonality, bridge_gaps, by_year
from hydromon.stats.indicators import Indicators
from hydromon.stats.series import Floats, as_monthly
from hydromon.stats.transforms import Transform
from hydromon.variables import Variable, variable_named


@dataclass(frozen=True, eq=False)
class Subject:
    series: pd.Series
    """From the first observation to the last, with NaN for gaps."""
    fills: Floats
    """A value for some of the gaps, and NaN everywhere else."""
    variable: Variable
    indicators: Indicators = field(default_factory=Indicators)
    """As of its last month."""

    @classmethod
    def of(cls, series: pd.Series, filled: pd.Series | None, variable: str) -> Self:
        if series.isna().all():
            raise TooShortError(
                Message("there is nothing to study: the series has no usable observation")
            )
        series = as_monthly(series.dropna())
        fills = np.full(len(series), np.nan)
        if filled is not None and not filled.empty:
            given = as_monthly(filled, "filled").reindex(series.index)
            fills = given.where(series.isna()).to_numpy()
        return cls(series, fills, variable_named(variable))

    @cached_property
    def record(self) -> Record:
        return Record(self.series.to_numpy(), ordinal(self.series.index[0]), self.variable.name)

    @cached_property
    def gaps(self) -> np.ndarray:
        return np.asarray(np.isnan(self.record.values))

    @cached_property
    def observations(self) -> Floats:
        return np.asarray(self.record.values[~self.gaps])

    @cached_property
    def fill_count(self) -> int:
        return int(np.isfinite(self.fills).sum())

    @cached_property
    def time(self) -> Floats:
        """The middle of each month, in years."""
        return 1970 + (self.record.start + 0.5 + np.arange(len(self.record), dtype=float)) / 12

    @cached_property
    def years(self) -> Floats:
        """A row a year and a column a calendar month."""
        return by_year(self.record.values, self.record.start)

    @cached_property
    def year_numbers(self) -> Floats:
        return int(self.time[0]) + np.arange(len(self.years), dtype=float)

    @cached_property
    def transform(self) -> Transform:
        return self.record.transform("auto")

    @cached_property
    def scaled(self) -> Floats:
        return self.transform.forward(self.record.values)

    @cached_property
    def anomalies(self) -> Floats:
        start = self.record.start
        return Seasonality.estimate(self.scaled, start).standardise(self.scaled, start)

    @cached_property
    def gapless(self) -> Floats:
        """Observations, then stored fills, then a bridge over any gap that is left."""
        known = np.where(self.gaps, self.fills, self.record.values)
        bridged = bridge_gaps(self.transform.forward(known), self.record.start)
        return np.where(np.isnan(known), self.transform.inverse(bridged), known)

    def require(self, t: Translator, months: int, *, dense: bool = False) -> None:
        """Refuse too few values, values that never vary or, if `dense`, more gaps than values."""
        observed = self.record.observed
        if observed < months:
            message = t.gettext(
                "This needs %(needed)s observed months, and the record has %(observed)s.",
                needed=months,
                observed=observed,
            )
        elif not self.observations.any():
            message = t.gettext("Every observation is zero, so there is nothing to analyse.")
        elif not np.ptp(self.observations):
            message = t.gettext("Every observation is the same, so there is nothing to analyse.")
        elif dense and 2 * observed < len(self.record):
            message = t.gettext(
                "This needs a nearly unbroken record, and %(share)s of its months are missing.",
                share=t.percent(self.gaps.mean()),
            )
        else:
            return
        raise UnsupportedError(message)

    def amount(self, t: Translator, value: float) -> str:
        return f"{t.number(value)}\N{NO-BREAK SPACE}{self.variable.unit}"
