"""The days that timed values make. A month's days depend on that month and the one before."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from hydromon.days import (
    DUPLICATE,
    MISSING_READINGS,
    NO_DAY,
    PROVIDER_DOUBT,
    READINGS_LEFT_OUT,
    RUNNING_TOTAL,
    Day,
)
from hydromon.months import add_months, days_in
from hydromon.quality.panel import Mask
from hydromon.quality.timed import counters, screen
from hydromon.quality.timed.feed import DAY, HOUR, ONCE_A_DAY, Feed, merged
from hydromon.quality.verdicts import SUSPECT
from hydromon.stats.series import Floats
from hydromon.timed import Timed
from hydromon.variables import Variable

Doubts = dict[str, Mask]
"""By test, the values that count but make their day suspect. A later test prevails."""

_LEAST_SHARE = 0.5
"""Of a day, for its total to count at all, or its mean to be good."""
_WHOLE_DAY = 0.9
"""Of a day, for its total to be good."""
_WHOLE_MONTH = 0.98
"""Of the days that have a total, for small absences to be of no account."""
_MATTERS = 0.02


def days_from(
    deliveries: Sequence[Timed], variable: Variable, first: date = date.min, last: date = date.max
) -> dict[date, list[Day]]:
    """Every day of the span's months that have a timed value. `deliveries` come oldest first."""
    months: dict[date, list[Day]] = {}
    # A column of counts and one of amounts cannot be read as one. The amounts come first.
    for hinted in (False, True):
        if not (alike := [each for each in deliveries if each.accumulated == hinted]):
            continue
        feed = merged(alike, variable)
        days_read = np.unique(feed.clock // DAY).astype("datetime64[D]")
        for month in np.unique(days_read.astype("datetime64[M]")).tolist():
            if not first <= month <= last:
                continue
            start, stop = np.searchsorted(feed.clock, [_at(month, -1), _at(month, 1)])
            days = _month(feed[start:stop], month, variable, hinted)
            pairs = zip(months.get(month, days), days, strict=True)
            months[month] = [one if one.usable else other for one, other in pairs]
    return months


def screened_month(
    deliveries: Sequence[Timed], variable: Variable, month: date
) -> tuple[Feed, Feed]:
    """A month's values that count, as amounts if a counter gave them; and those left out."""
    hinted = all(each.accumulated for each in deliveries)
    feed = merged([each for each in deliveries if each.accumulated == hinted], variable)
    feed = feed[(_at(month, -1) <= feed.clock) & (feed.clock < _at(month, 1))]
    kept, _, faults = _screened(feed, variable, hinted)
    return kept[kept.clock >= _at(month)], feed[(faults != "") & (feed.clock >= _at(month))]


def _at(month: date, later: int = 0) -> int:
    return int(np.datetime64(add_months(month, later), "s").astype(np.int64))


def _screened(feed: Feed, variable: Variable, hinted: bool) -> tuple[Feed, Doubts, screen.Faults]:
    faults = screen.false_values(feed, variable)
    if variable.aggregation == "sum":
        return *_screened_rain(feed, faults, hinted), faults
    return *_screened_levels(feed, faults, variable), faults


def _month(feed: Feed, month: date, variable: Variable, hinted: bool) -> list[Day]:
    kept, doubts, faults = _screened(feed, variable, hinted)
    # Values that were left out must not make the rest look like a slower logger's.
    step = kept.step if len(kept) > len(feed) / 2 else feed.step
    days = _Sums(kept, month, variable, step).days(doubts)
    return _with_faults(days, feed, faults, month)


def _screened_levels(feed: Feed, faults: screen.Faults, variable: Variable) -> tuple[Feed, Doubts]:
    """The values of flow or stage that count. The others are added to `faults`."""
    doubts, sound, kept = {}, np.flatnonzero(faults == ""), feed
    for test, find in (("drop-out", screen.drop_outs), ("spike", screen.excursions)):
        kept = kept if len(kept) == len(sound) else feed[sound]
        sure, unsure = find(kept, variable)
        faults[sound[sure]] = test
        doubts[test] = np.zeros(len(feed), bool)
        doubts[test][sound[unsure]] = True
        sound = sound[~sure]
    kept = kept if len(kept) == len(sound) else feed[sound]
    return kept, {"flat-run": screen.stuck(kept)} | {test: doubts[test][sound] for test in doubts}


def _screened_rain(feed: Feed, faults: screen.Faults, hinted: bool) -> tuple[Feed, Doubts]:
    """The amounts that count. Impossible ones are added to `faults`, unless a counter gave them."""
    sound = np.flatnonzero(faults == "")
    kept = feed[sound]
    counted = bool(len(kept)) and counters.is_counter(kept, hinted=hinted)
    if counted:
        kept = counters.increments(kept)
    impossible = screen.share_of_record_rain(kept) > 1
    if not counted:
        faults[sound[impossible]] = "bounds"
    kept = kept[~impossible]
    return kept, {
        "extreme-rain": screen.share_of_record_rain(kept) > screen.RARE_SHARE,
        RUNNING_TOTAL: (kept.values > 0) & (not counted and counters.is_moving_total(kept)),
    }


class _Sums:
    """Adds up a feed's values by the days of one month."""

    def __init__(self, feed: Feed, month: date, variable: Variable, step: int) -> None:
        self._feed, self._length = feed, days_in(month)
        self._is_total = variable.aggregation == "sum"
        self._signed = variable.signed
        self._day = (feed.clock - _at(month)) // DAY
        self._spans = feed.spans if step == feed.step else np.minimum(feed.spans, step)
        # A logger that reads faster in a flood must not weigh the flood more.
        uneven = step <= 3 * HOUR and not self._is_total
        self._weights = self._spans / step if uneven else np.ones(len(feed))

    def days(self, doubts: Doubts) -> list[Day]:
        feed, everything = self._feed, np.ones(len(self._feed), bool)
        values, shares = self._values(everything), np.minimum(self._add(self._spans) / DAY, 1)
        tests = np.full(self._length, "", dtype=object)
        if self._is_total:
            short = shares[shares >= _LEAST_SHARE]
            whole = _WHOLE_DAY if short.sum() >= _WHOLE_MONTH * len(short) else _WHOLE_MONTH
            tests[shares < whole] = MISSING_READINGS
        else:
            tests[shares < _LEAST_SHARE] = MISSING_READINGS
        counts = shares >= _LEAST_SHARE if self._is_total else shares > 0
        tests[self._matter(feed.grades == SUSPECT, values)] = PROVIDER_DOUBT
        twice = (feed.step >= ONCE_A_DAY) & (self._add(everything) > 1)
        disputed = twice | (self._add(feed.disputed) > 0)
        tests[disputed if self._is_total else self._matter(feed.disputed, values)] = DUPLICATE
        for test, unsure in doubts.items():
            tests[self._add(unsure) > 0] = test
        return [
            Day(float(f"{value:.12g}"), "telemetry", "suspect" if test else "good", test)
            if counted
            else NO_DAY
            for value, counted, test in zip(values.tolist(), counts, tests, strict=True)
        ]

    def _add(self, amounts: np.ndarray) -> Floats:
        inside = self._day >= 0
        return np.bincount(self._day[inside], amounts[inside], self._length).astype(float)

    def _values(self, counted: Mask) -> Floats:
        weights = self._weights * counted
        totals = self._add(weights * self._feed.values)
        return totals if self._is_total else totals / np.maximum(self._add(weights), 1e-12)

    def _matter(self, doubted: Mask, values: Floats) -> Mask:
        """The days of which a tenth is in doubt, or that would differ without those values."""
        count = self._add(doubted)
        if not count.any():
            return count > 0
        moved = np.abs(self._values(~doubted) - values) > (
            1 if self._signed else _MATTERS * np.abs(values)
        )
        return (count > 0) & (moved | (count >= self._add(np.ones(len(doubted))) / 10))


def _with_faults(days: list[Day], feed: Feed, faults: screen.Faults, month: date) -> list[Day]:
    """A day of nothing but false values stays visible, as bad."""
    numbers = (feed.clock - _at(month)) // DAY
    for number in np.unique(numbers[(faults != "") & (numbers >= 0)]).tolist():
        own = slice(*np.searchsorted(numbers, [number, number + 1]))
        if (faults[own] != "").all():
            days[number] = Day(float(feed.values[own][0]), "telemetry", "bad", faults[own][0])
        elif not days[number].test:
            days[number] = days[number]._replace(test=READINGS_LEFT_OUT)
    return days
