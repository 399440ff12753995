"""Where a model's past errors understate what may come: it has never met the like."""

import numpy as np

from hydromon.models.base import Record
from hydromon.models.climatology import monthly_table
from hydromon.models.last_days import DayRun, first_days
from hydromon.models.spread import NORMAL_QUANTILES, with_mean
from hydromon.stats.anomalies import by_year, calendar_months, month_weights
from hydromon.stats.series import LEVELS, PERCENTS, Floats
from hydromon.variables import VARIABLES

_MEDIAN = PERCENTS.index(50)
_FINE = (np.arange(400) + 0.5) / 400
_SHORT_RECORD, _TAPER = 144, 36
_UNSEEN_YEARS = 1.4
_MEMORY = 0.6
_SURPRISE_LASTS, _SURPRISE_RATIO = 6, 4
_FADE, _LOG_STEP = 0.7, 0.6
_DRY_DAYS = 3
_STAYS_DRY = 0.5


def after_short_record(table: Floats, record: Record, gaps: int, observed: int) -> Floats:
    """No narrower than the scatter about a smooth year, and more for the years never seen."""
    if observed >= _SHORT_RECORD or record.observed < 12:
        return table
    scale = record.transform("auto")
    years = by_year(scale.forward(record.values), record.start)
    counts, near = np.sum(~np.isnan(years), axis=0), month_weights(1.0)
    squares = np.nan_to_num(years - near @ np.nansum(years, axis=0) / (near @ counts)) ** 2
    near = month_weights(1.5)
    spread = np.sqrt(near @ squares.sum(axis=0) / (near @ counts))
    steps = np.diff(years, axis=0)
    if len(known := steps[~np.isnan(steps)]):
        # A sharp season that every year repeats is no scatter.
        spread = np.minimum(spread, 2 * np.sqrt(np.mean(known**2)))
    spread *= (1 + _UNSEEN_YEARS * 12 / observed) * min((_SHORT_RECORD - observed) / _TAPER, 1)
    leads = gaps + np.arange(1, len(table) + 1)
    spread = spread[calendar_months(record.end + gaps, len(table))] * np.sqrt(1 - _MEMORY**leads)
    scaled = scale.forward(table[:, 1:] if record.signed else np.maximum(table[:, 1:], 0))
    least = scaled[:, [_MEDIAN]] + spread[:, None] * NORMAL_QUANTILES
    wider = np.where(NORMAL_QUANTILES < 0, np.minimum(scaled, least), np.maximum(scaled, least))
    # The mean stays: of climatology, it is the plain mean of the month.
    return np.column_stack(
        [table[:, 0], np.where(wider == scaled, table[:, 1:], scale.inverse(wider))]
    )


def after_surprise(table: Floats, record: Record, days: DayRun | None) -> Floats:
    """After a month far beyond all earlier ones, the river may go back, stay, or do as forecast."""
    earlier, recent = np.split(record.values, [-_SURPRISE_LASTS])
    if np.count_nonzero(~np.isnan(earlier)) < 12:
        return table
    low, high = np.nanmin(earlier) if record.signed else 0, np.nanmax(earlier)
    beyond = max(np.nanmax(recent) - low, high - np.nanmin(recent))
    if beyond <= _SURPRISE_RATIO * (high - low):
        return table
    leads, last = np.arange(1, len(table) + 1)[:, None], record.values[-1]
    steps = _LOG_STEP * np.sqrt(np.minimum(leads, 4)) * NORMAL_QUANTILES
    usual = monthly_table(record)[calendar_months(record.end, len(table)), 1:]
    if record.signed:
        stays = last + beyond / 2 * steps
    else:
        stays = max(last, np.nanmean(recent)) * _FADE**leads * np.exp(steps)
    bounded = np.clip(table[:, 1:], -np.inf if record.signed else 0, stays[:, -1:].clip(high))
    mixed = np.hstack([_finely(each) for each in (bounded, usual, stays)])
    kept = _has_seen(record, days)
    return np.vstack([table[:kept], with_mean(np.quantile(mixed, LEVELS, axis=1).T)[kept:]])


def after_drying(table: Floats, record: Record, days: DayRun | None) -> Floats:
    """A dry river stays dry as often as it has in that month; if it never was, at even odds."""
    if (
        record.signed
        or VARIABLES[record.variable].aggregation != "mean"
        or not _is_dry(record, days)
    ):
        return table
    was_dry, is_dry = record.values[:-1] == 0, record.values[1:] == 0
    months, was_dry = (
        calendar_months(record.start + 1, len(is_dry)),
        was_dry & (record.values[1:] >= 0),
    )
    stayed, cases = (np.bincount(months, each, 12) for each in (was_dry & is_dry, was_dry))
    chances = ((stayed + _STAYS_DRY) / (cases + 1))[
        calendar_months(record.end, len(table))
    ].cumprod()
    table = table.copy()
    for lead, chance in enumerate(chances[chances >= LEVELS[0]]):
        quantiles = np.sort(table[lead, 1:])
        has = LEVELS[quantiles <= 0].max(initial=0)
        if has < chance:
            flowing = np.interp(
                has + (LEVELS - chance) * (1 - has) / (1 - chance), LEVELS, quantiles
            )
            table[lead] = with_mean(np.where(chance >= LEVELS, 0, flowing)[None])
    return table


def _has_seen(record: Record, days: DayRun | None) -> bool:
    """Whether half of the first month is known."""
    return bool(days and np.isnan(days.between(*first_days(record.end, 2))).mean() < 0.5)


def _is_dry(record: Record, days: DayRun | None) -> bool:
    """By its last days, if they are fresh, and by all that it has seen of the first month."""
    first_day = int(first_days(record.end, 1)[0])
    end = days.known_end if days else None
    if not days or end is None or end < first_day - _DRY_DAYS:
        return bool(record.values[-1] == 0)
    return not np.nansum(days.between(min(end - _DRY_DAYS, first_day), end))


def _finely(quantiles: Floats) -> Floats:
    return np.array([np.interp(_FINE, LEVELS, np.sort(row)) for row in quantiles])
