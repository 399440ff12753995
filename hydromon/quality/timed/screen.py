"""Timed values that no river gave: codes, drop-outs to zero, impossible jumps, stuck sensors."""

import numpy as np
import numpy.typing as npt

from hydromon.days import PROVIDER_DOUBT
from hydromon.quality.panel import Mask
from hydromon.quality.timed.feed import DAY, HOUR, Feed, runs_of
from hydromon.quality.verdicts import BAD
from hydromon.stats.series import Floats
from hydromon.variables import Variable

Faults = npt.NDArray[np.object_]
"""For each value, the name of the test that it fails, or an empty text."""

_NINES = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 99.99)
_NEGATIVE_CODES = (-99, -99.9, -99.99, -888, -6999, -7999, -32767, -32768)
_CODES = np.sort([*_NINES, 888, 888.8, 8888, 6999, 7999, 32767, 65535, *_NEGATIVE_CODES])
_LONGEST_EXCURSION = 6 * HOUR
_SHORTEST_STUCK = 3 * DAY
RARE_SHARE = 0.4
"""Of the world's greatest fall: 170 mm in an hour."""


def false_values(feed: Feed, variable: Variable) -> Faults:
    """What is false whatever the values mean: it may yet prove to be a counter."""
    faults = np.empty(len(feed), object)
    faults.fill("")
    lowest, highest = variable.plausible
    counts = variable.aggregation == "sum"
    faults[(feed.values < lowest) | (feed.values > highest) & (not counts)] = "bounds"
    coded = _CODES.take(_CODES.searchsorted(feed.values), mode="clip") == feed.values
    for start, stop in runs_of(coded):
        code, beside = feed.values[start], _beside(feed.values, start, stop)
        near = 50 if variable.signed else 0.2 * abs(code)
        if not (np.abs(beside - code) <= near).any():
            faults[start:stop] = "sentinel"
    faults[feed.grades == BAD] = PROVIDER_DOUBT
    return faults


def share_of_record_rain(feed: Feed) -> Floats:
    """The world's greatest falls are 422 mm times the hours to the 0.475 (WMO-1045)."""
    return np.asarray(feed.values / (422 * (np.maximum(feed.spans, 600) / HOUR) ** 0.475))


def drop_outs(feed: Feed, variable: Variable) -> tuple[Mask, Mask]:
    """Zeros that the river falls to, and comes back from, far too fast: the sure and the unsure.

    A dam may shut for days, or every night, so such a flow of zero is at most unsure.
    """
    values, zero = feed.values, feed.values == 0
    sure, unsure = np.zeros((2, len(feed)), bool)
    if zero.all() or not zero.any():
        return sure, unsure
    changes = np.abs(np.diff(values[~zero]))
    least = 50 if variable.signed else 0.2 * np.median(values[~zero])
    if changes.any() and not variable.signed:
        least = max(least, 5 * changes[changes > 0].min())
    sudden = max(least, 10 * _usual_change(changes))
    runs = [run for run in runs_of(zero) if (np.abs(_beside(values, *run)) > sudden).all()]
    if not variable.signed and _is_a_habit(feed, [start for start, _ in runs]):
        return sure, unsure
    for start, stop in runs:
        if variable.signed or feed.clock[stop - 1] - feed.clock[start] < DAY:
            sure[start:stop] = True
        elif start:
            unsure[start:stop] = True
    return sure, unsure


def excursions(feed: Feed, variable: Variable) -> tuple[Mask, Mask]:
    """Values reached by a vast jump and left by its reverse: the sure and the unsure.

    A flood recedes by degrees. A dam's gates do not, so one that lasts is at most unsure.
    """
    values = feed.values
    sure, unsure = np.zeros((2, len(feed)), bool)
    if len(feed) < 12 or feed.step > 3 * HOUR:
        return sure, unsure
    changes = np.abs(np.diff(values))
    lower = np.minimum(values[:-1], values[1:])
    if not (changes > (100 if variable.signed else 4 * lower)).any():
        return sure, unsure
    vast = changes > np.maximum(
        100 if variable.signed else 4 * lower + 0.2 * np.median(values),
        20 * _usual_change(changes),
    )
    extreme = changes > 300 if variable.signed else (changes > 20 * lower) & (lower > 0)
    jumps, starts = np.flatnonzero(vast), []
    for at, out in enumerate(jumps):
        for back in jumps[at + 1 : at + 5] if not sure[out] else ():
            closest = np.abs(values[out + 1 : back + 1] - values[out]).min()
            if abs(values[back + 1] - values[out]) >= 0.1 * closest:
                continue
            if feed.clock[back] - feed.clock[out + 1] < _LONGEST_EXCURSION:
                sure[out + 1 : back + 1] = True
            elif extreme[out] and extreme[back] and not unsure[out]:
                unsure[out + 1 : back + 1] = True
            else:
                continue
            starts.append(int(out))
            break
    # Turbines that run at each day's peak look just so.
    if not variable.signed and _is_a_habit(feed, starts):
        sure[:] = unsure[:] = False
    return sure, unsure


def stuck(feed: Feed) -> Mask:
    """One value for days, from a logger whose other readings mostly differ from the last."""
    found, repeats = np.zeros(len(feed), bool), np.diff(feed.values) == 0
    runs = runs_of(repeats)
    is_long = (runs[:, 1] - runs[:, 0]) * feed.spans.max(initial=0) >= _SHORTEST_STUCK
    for start, stop in runs[is_long] if feed.step <= 3 * HOUR else ():
        if feed.values[start] and feed.spans[start:stop].sum() >= _SHORTEST_STUCK:
            found[start : stop + 1] = True
    others = repeats[~found[1:] & (feed.values[1:] != 0)]
    return found if len(others) >= 48 and others.mean() < 0.25 else np.zeros_like(found)


def _beside(values: Floats, start: int, stop: int) -> Floats:
    return np.concatenate([values[max(start - 1, 0) : start], values[stop : stop + 1]])


def _usual_change(changes: Floats) -> float:
    return float(np.quantile(changes, 0.8)) if len(changes) else 0.0


def _is_a_habit(feed: Feed, starts: list[int]) -> bool:
    """Whether something begins on a third of the days."""
    days = len(np.unique(feed.clock[starts] // DAY))
    return days >= max(5, len(np.unique(feed.clock // DAY)) / 3)
