"""What is usual in each calendar month, robustly, for a series or for each column of a table."""

import numpy as np

from hydromon.stats.series import Floats

MAD_TO_SD = 1.4826
_BEFORE, _AFTER = np.arange(-1, 11), np.arange(-11, 1)


def by_year(values: Floats) -> Floats:
    """Fold the months into rows of twelve, padding the last with NaN."""
    years = np.full((-(-len(values) // 12) * 12, *values.shape[1:]), np.nan)
    years[: len(values)] = values
    return years.reshape(len(years) // 12, 12, *values.shape[1:])


def each_month(twelve: Floats, months: int) -> Floats:
    return twelve[None].repeat(-(-months // 12), axis=0).reshape(-1, *twelve.shape[1:])[:months]


def median(values: Floats) -> Floats:
    """Along the first axis, skipping NaN: many times faster than `nanmedian`, and silent."""
    ordered = np.sort(values.reshape(len(values), -1).T)
    rows, count = np.arange(len(ordered)), len(values) - np.isnan(ordered).sum(1)
    middles: Floats = ordered[rows, np.maximum(count - 1, 0) // 2] + ordered[rows, count // 2]
    return middles.reshape(values.shape[1:]) / 2


def mean(values: Floats) -> Floats:
    """Along the first axis, skipping NaN; zero where there is nothing else."""
    known = ~np.isnan(values)
    return np.asarray(np.where(known, values, 0).sum(0) / np.maximum(known.sum(0), 1))


def normals(values: Floats) -> Floats:
    """Each month's usual value. A calendar month seen in few years leans on those beside it."""
    years = by_year(values)
    count = (~np.isnan(years)).sum(0)
    centre = np.where(count, median(years), 0)
    reach = 2 * MAD_TO_SD * median(np.abs(years - centre))
    centre = mean(np.minimum(np.maximum(years, centre - reach), centre + reach))
    weight = count.astype(float) ** 2
    total = weight * centre
    beside = (_beside(total) + 0.01 * total.mean(0)) / (
        _beside(weight) + 0.01 * weight.mean(0) + 1e-12
    )
    return each_month((total + 4 * beside) / (weight + 4), len(values))


def spreads(anomalies: Floats, floor: float) -> Floats:
    """Each month's standard deviation, deaf to outliers and no less than `floor` of the year's."""
    years = by_year(np.abs(anomalies))
    missing = np.isnan(years)
    years[missing] = 0
    count = len(years) - missing.sum(0)
    rough = years.sum(0) / np.maximum(count, 1)
    rough = (2 * rough + _beside(rough)) / 4
    months, weight = np.maximum(count.sum(0), 1), count + 0.25 * _beside(count) + 8
    for _ in range(2):
        total = np.minimum(years, 3.5 * rough).sum(0)
        overall = total.sum(0) / months
        rough = (total + 0.25 * _beside(total) + 8 * overall) / weight
    return each_month(1.26 * np.maximum(rough, floor * overall) + 1e-9, len(anomalies))


def seasonal_drift(scores: Floats) -> Floats:
    """How each calendar month has stood apart from its year in the decades around, as by a dam."""
    years = by_year(np.clip(scores, -3, 3))
    order = np.arange(len(years))
    nearness = np.exp(-np.abs(order[:, None] - order) / 12)
    total, count = np.nan_to_num(years).T @ nearness, ~np.isnan(years).T @ nearness
    total -= count * total.sum(0) / (count.sum(0) + 1e-9)
    drift = (total + _beside(total) / 2) / (count + _beside(count) / 2 + 20)
    return np.asarray(drift.T.ravel()[: len(scores)])


def _beside(twelve: Floats) -> Floats:
    return np.asarray(twelve[_BEFORE] + twelve[_AFTER])
