"""From an outlook's leading forecast to its traces and seasons. No database."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hydromon.models.base import Record
from hydromon.models.traces import USUAL_COUNT, draw_traces, trace_values
from hydromon.months import ordinal
from hydromon.pipeline.record.history import History
from hydromon.stats.classes import MIN_YEARS
from hydromon.stats.marginals import sample_quantiles
from hydromon.stats.seasons import (
    ALL_YEARS,
    SEASON_LENGTHS,
    past_seasons,
    season_normal,
    season_value,
)
from hydromon.stats.series import Floats
from hydromon.store.seasons import Season
from hydromon.variables import VARIABLES


def outlook_traces(
    forecast: pd.DataFrame,
    history: History,
    variable: str,
    horizon: int,
    count: int = USUAL_COUNT,
    seed: int = 0,
) -> pd.DataFrame:
    """With the usual count and seed, these are the traces behind the stored seasons."""
    return draw_traces(forecast, _record(history, variable), horizon, count, seed)


def _record(history: History, variable: str) -> Record:
    return Record(history.completed.to_numpy(float), ordinal(history.completed.index[0]), variable)


def forecast_seasons(
    forecast: Floats,
    history: History,
    variable: str,
    threshold: float | None,
    years: Sequence[int] = ALL_YEARS,
) -> list[Season]:
    """`forecast` is of the months after the history. Classes are those of the reference `years`."""
    record, kind, sound = _record(history, variable), VARIABLES[variable], history.sound.to_numpy()
    start, first = record.start, record.end
    traces = trace_values(forecast[:, 1:], first, record, max(SEASON_LENGTHS), USUAL_COUNT, 0).T
    seasons = []
    for months in SEASON_LENGTHS:
        values = season_value(traces[:, :months], first, kind)
        quantiles = sample_quantiles(values, 0.5)
        past = past_seasons(sound, start, first, months, kind)
        reference = chances = usual = below = None
        if len(past) >= MIN_YEARS:
            reference = sample_quantiles(past, 0).tolist()
        if normal := season_normal(sound, start, first, months, kind, years):
            chances = normal.probabilities(quantiles, lower=kind.lower).tolist()
            usual = normal.shares.tolist()
        if threshold is not None:
            below = float((traces[:, :months] < threshold).any(axis=1).mean())
        mean = float(values.mean())
        seasons.append(
            Season(
                months,
                mean,
                quantiles.tolist(),
                reference,
                chances,
                threshold,
                below,
                list(years),
                usual,
            )
        )
    return seasons


def seasons_differ_by(stored: Sequence[Season], again: Sequence[Season]) -> float:
    """The largest difference: in a chance, or in a value as a share of the season's largest."""
    differences = []
    for one, other in zip(stored, again, strict=True):
        size = np.abs(_values(one)).max() or 1
        for own, others, unit in (
            (_values(one), _values(other), size),
            (_chances(one), _chances(other), 1),
        ):
            if len(own) != len(others):
                return math.inf
            differences.append(np.abs(own - others).max(initial=0) / unit)
    return float(max(differences))


def _values(season: Season) -> Floats:
    return np.array([season.mean, *season.quantiles, *(season.reference or [])])


def _chances(season: Season) -> Floats:
    return np.array([season.chance_below or 0, *(season.class_chances or [])])
