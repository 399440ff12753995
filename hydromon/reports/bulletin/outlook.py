"""A forecast read month by month: its classes, and its chances of crossing a limit."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from hydromon.months import ordinals_of
from hydromon.reports.bulletin.inputs import Entry
from hydromon.stats.classes import (
    MIN_YEARS,
    Lean,
    Normal,
    Normals,
    exceeded,
    lean_of,
    probability_below,
)
from hydromon.stats.seasons import season_normal, volume_hm3
from hydromon.stats.series import PERCENTS, Floats, forecast_array, on_month_grid
from hydromon.variables import variable_named

COMPARED_MODELS = ("ssa", "sarima")


@dataclass(frozen=True)
class Limit:
    name: Literal["Q90", "Q95", "dry", "low", "high"]
    value: float

    @property
    def is_threshold(self) -> bool:
        """Whether the operator set it."""
        return self.name in ("low", "high")

    def chances(self, table: Floats, lower: float) -> list[float]:
        """Of going over a high threshold, of no flow at all, or of falling below the others."""
        inclusive, values = self.name in ("dry", "high"), np.full((len(table), 1), self.value)
        below = probability_below(table, values, lower=lower, inclusive=inclusive)[:, 0]
        return list((1 - below if self.name == "high" else below).tolist())

    def crossed_by(self, value: float) -> bool:
        return value > self.value if self.name == "high" else value < self.value


@dataclass(frozen=True, eq=False)
class _Ahead:
    quantiles: Floats
    normal: Normal | None
    probabilities: Floats | None
    """Of each class; None where it is not ranked."""

    def at(self, percent: float) -> float:
        return float(self.quantiles[PERCENTS.index(percent)])

    @property
    def median(self) -> float:
        return self.at(50)

    @property
    def class_name(self) -> str | None:
        """The median's class. The likeliest class would nearly always be the wide middle one."""
        return self.normal.classify(self.median) if self.normal else None

    @property
    def lean(self) -> Lean | None:
        if self.normal is None or self.probabilities is None:
            return None
        return lean_of(self.probabilities, self.normal.shares)


@dataclass(frozen=True, eq=False)
class MonthAhead(_Ahead):
    month: pd.Period
    compared: Mapping[str, float]
    """The medians of COMPARED_MODELS, where they have one."""
    chances: tuple[float, ...]
    """One for each of the series' limits."""


@dataclass(frozen=True, eq=False)
class SeasonAhead(_Ahead):
    """A forecast's first months together: their mean or, for rain, their total."""

    first: pd.Period
    last: pd.Period
    volume_hm3: float | None
    """The median's. Only flow has one."""


def seasons_ahead(
    entry: Entry, observed: pd.Series, reference: tuple[int, int]
) -> tuple[SeasonAhead, ...]:
    if entry.model is None or not entry.forecasts:
        return ()
    first, variable = entry.forecasts[entry.model].index[0], variable_named(entry.variable)
    start, values = on_month_grid(observed)
    seasons = []
    for months, quantiles in entry.seasons.items():
        normal = season_normal(values, start, first.ordinal, months, variable, reference)
        probabilities = normal.probabilities(quantiles, lower=variable.lower) if normal else None
        median = float(quantiles[PERCENTS.index(50)])
        volume = volume_hm3(median, first.ordinal, months) if variable.name == "flow" else None
        seasons.append(
            SeasonAhead(quantiles, normal, probabilities, first, first + months - 1, volume)
        )
    return tuple(seasons)


def limits_of(entry: Entry, observed: Floats) -> tuple[Limit, ...]:
    limits = []
    if entry.variable == "flow" and len(observed) >= 12 * MIN_YEARS:
        q90, q95 = exceeded(observed, 90), exceeded(observed, 95)
        # Nothing falls below a Q95 of zero: what matters there is whether the river dries up.
        limits += [Limit("Q90", q90)] if q90 > 0 else []
        limits += [Limit("Q95", q95) if q95 > 0 else Limit("dry", 0.0)]
    if entry.low_threshold is not None:
        limits.append(Limit("low", entry.low_threshold))
    if entry.high_threshold is not None:
        limits.append(Limit("high", entry.high_threshold))
    return tuple(limits)


def outlooks_of(
    entry: Entry, normals: Normals, limits: tuple[Limit, ...], trace: float
) -> tuple[MonthAhead, ...]:
    """A quantile under `trace` is read as zero, as the gauge would read it.

    Otherwise a thousandth of a millimetre would be much above normal in a rainless month.
    """
    if entry.model is None or not entry.forecasts:
        return ()
    forecast = entry.forecasts[entry.model]
    medians = {
        model: dict(zip(ordinals_of(each.index).tolist(), each["q50"].tolist(), strict=True))
        for model in COMPARED_MODELS
        if (each := entry.forecasts.get(model)) is not None
    }
    table = forecast_array(forecast)[:, 1:]
    table = np.where(np.abs(table) < trace, 0.0, table)
    lower = variable_named(entry.variable).lower
    by_limit = [limit.chances(table, lower) for limit in limits]
    outlooks = []
    for lead, (month, quantiles) in enumerate(zip(forecast.index, table, strict=True)):
        normal, at = normals.by_month.get(month.month), month.ordinal
        compared = {model: values[at] for model, values in medians.items() if at in values}
        probabilities = normal.probabilities(quantiles, lower=lower) if normal else None
        chances = tuple(each[lead] for each in by_limit)
        outlooks.append(MonthAhead(quantiles, normal, probabilities, month, compared, chances))
    return tuple(outlooks)
