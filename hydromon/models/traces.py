"""Traces: possible futures of one series, from its forecast and its record.

The record says how the months hang together, and the forecast what each month may be. Past the
forecast's end the record says both, which makes a synthetic series of any length.
"""

import numpy as np
import pandas as pd

from hydromon.models.base import Record
from hydromon.months import index_of_ordinals, ordinal
from hydromon.stats.anomalies import by_year, calendar_months
from hydromon.stats.marginals import forecast_values, sample_values
from hydromon.stats.persistence import Persistence
from hydromon.stats.series import PERCENTS, QUANTILE_COLUMNS, Floats
from hydromon.stats.shocks import shared_shocks
from hydromon.stats.special import ndtr, ndtri
from hydromon.variables import VARIABLES

USUAL_COUNT = 200
FORECAST_REACH = 24
"""Months for which a model is followed. Further on, some drift and some widen without end."""

_FEWEST_TO_STRATIFY = 40
_FIRST_SHOCK_LIMITS = (1.0, 2.0)
_SPREAD_BETWEEN = [PERCENTS.index(15), PERCENTS.index(85)]
# A river's own past understates how long a forecast's errors last: its normal is uncertain too.
_LASTING_SHARE = 0.04


def draw_traces(
    forecast: pd.DataFrame, record: Record, horizon: int, count: int = USUAL_COUNT, seed: int = 0
) -> pd.DataFrame:
    """A row for each of `horizon` months from the forecast's first, and a column a future.

    With one seed, a column is the same future at every station.
    """
    first = ordinal(forecast.index[0])
    traces = trace_values(
        forecast[QUANTILE_COLUMNS].to_numpy(), first, record, horizon, count, seed
    )
    months = index_of_ordinals(first + np.arange(horizon))
    return pd.DataFrame(traces, months, pd.RangeIndex(count, name="trace"))


def trace_values(
    quantiles: Floats, first: int, record: Record, horizon: int, count: int, seed: int
) -> Floats:
    """Those of `draw_traces`, from a forecast whose first month has the ordinal `first`."""
    gaps, lower = first - record.end, VARIABLES[record.variable].lower
    quantiles = quantiles[: min(horizon, FORECAST_REACH)]
    reach = gaps + len(quantiles)
    persistence = Persistence.estimate(record.values, record.start)
    shocks = shared_shocks(persistence.residuals, record.end, gaps + horizon, count, seed)

    sizes = np.ones(reach)
    if not gaps:
        sizes[0] = _first_shock(quantiles[0], record, persistence)
    chances = _chances((_error_weights(persistence, sizes) @ shocks[:reach])[gaps:])
    traces = forecast_values(quantiles, chances, lower)
    if reach < len(shocks):
        return np.vstack([traces, _synthetic(record, persistence, shocks)[reach:]])
    return traces


def _error_weights(persistence: Persistence, sizes: Floats) -> Floats:
    """Each month's standardised error (a row) as a sum of the shocks so far, of these sizes."""
    weights = persistence.respond(np.diag(sizes))
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    weights += _LASTING_SHARE * np.tri(len(sizes), k=-1)
    return np.asarray(weights / np.linalg.norm(weights, axis=1, keepdims=True))


def _first_shock(quantiles: Floats, record: Record, persistence: Persistence) -> float:
    """The first month's spread, over what it would be from the monthly record alone.

    A forecast that ignores the river's state hands that error on too. A sharper one hands on no
    less: the days that it has not seen are the last, which the next month remembers best.
    """
    month = record.end % 12
    sample = np.sort(_sample(record, month))
    positions = (np.arange(len(sample)) + 0.5) / len(sample)
    low, high = ndtri(np.interp(quantiles[_SPREAD_BETWEEN], sample, positions))
    if quantiles[_SPREAD_BETWEEN[0]] <= sample[0] or quantiles[_SPREAD_BETWEEN[1]] >= sample[-1]:
        return 1.0
    spread = (high - low) / (2 * ndtri(0.85))
    return float(np.clip(spread / persistence.surprise[month], *_FIRST_SHOCK_LIMITS))


def _chances(scores: Floats) -> Floats:
    """Evenly spread where there are enough, so that each month has its forecast's quantiles."""
    count = scores.shape[1]
    if count < _FEWEST_TO_STRATIFY:
        return np.asarray(ndtr(scores))
    return np.asarray((scores.argsort(axis=1).argsort(axis=1) + 0.5) / count)


def _synthetic(record: Record, persistence: Persistence, shocks: Floats) -> Floats:
    """The record carried on by its own persistence, with its own values for each calendar month."""
    months = calendar_months(record.end, len(shocks))
    scores = persistence.carry_on(shocks)
    lower = VARIABLES[record.variable].lower
    for month in range(12):
        rows = months == month
        scores[rows] = sample_values(_sample(record, month), scores[rows], lower)
    return scores


def _sample(record: Record, month: int) -> Floats:
    """The calendar month's values, or if it has none, those of the nearest that have."""
    years = by_year(record.values, record.start)
    known = ~np.isnan(years)
    distance = np.abs((np.arange(12) - month + 6) % 12 - 6)
    sample: Floats = years[known & (distance == distance[known.any(axis=0)].min())]
    return sample
