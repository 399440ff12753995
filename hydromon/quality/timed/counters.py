"""Rain that a logger gives as a counter: one that runs on, or starts again each day or month."""

from dataclasses import replace

import numpy as np

from hydromon.quality.panel import Mask
from hydromon.quality.timed.feed import DAY, HOUR, ONCE_A_DAY, Feed, runs_of

# A counter that falls by less than a tenth has only wavered, as weighing gauges do.
_KEPT = 0.9
_STEADY_MM_AN_HOUR = 5


def is_counter(feed: Feed, *, hinted: bool) -> bool:
    """Real rain falls off in half the steps after a wet one; a counter only when it is reset."""
    wet, rises, falls = _moves(feed)
    unexplained = falls & ~_daily_resets(feed)
    if (unexplained & (feed.values[1:] > 0.2 * feed.values[:-1])).sum() >= max(2, falls.sum() / 3):
        return False
    if hinted:
        return bool(falls.sum() <= wet.sum() / 4)
    if wet.sum() * feed.step < 12 * HOUR or wet.sum() < 8 or falls.sum() > 0.15 * wet.sum():
        return False
    holds = wet & ~rises & ~falls
    if unexplained.sum() > max(1, 0.02 * wet.sum()) or holds.sum() < wet.sum() / 2:
        return False
    heavy = holds & (feed.values[1:] >= _STEADY_MM_AN_HOUR * feed.step / HOUR)
    longest = np.diff(runs_of(heavy)).max(initial=0)
    return bool(rises.sum() >= 3 or longest * feed.step >= 6 * HOUR)


def is_moving_total(feed: Feed) -> bool:
    """Whether it may be a total of the last 24 hours, or a counter that gave too little proof.

    Rain that starts and stops does not spend most of its time at one rate for hours on end.
    """
    wet, rises, falls = _moves(feed)
    runs = runs_of(wet & ~rises & ~falls)
    steps, seconds = np.diff(runs).ravel(), np.diff(feed.clock[runs]).ravel()
    long = (seconds >= 6 * HOUR) & (steps >= 4)
    ebbs = (feed.values == 0).any() or falls.sum() >= 5
    return bool(ebbs and seconds[long].sum() >= 12 * HOUR and steps[long].sum() > wet.sum() / 3)


def increments(feed: Feed) -> Feed:
    """The rain between readings. A counter loses none in an outage, so short ones are bridged."""
    if not _daily_resets(feed).any():
        feed = feed[~_glitches(feed)]
    values = feed.values.copy()
    resets = np.flatnonzero((values[1:] < _KEPT * values[:-1]) | _daily_resets(feed)) + 1
    for part in np.split(values, resets):
        np.maximum.accumulate(part, out=part)
    rain = np.diff(values, prepend=values[:1])
    rain[resets] = values[resets]
    if feed.step >= ONCE_A_DAY:
        # A first day's rain is known only if the counter had just started from zero.
        rain[0] = (
            values[0] if values[0] <= np.median(rain[1:][rain[1:] > 0].tolist() or 0) else np.nan
        )
    rain = rain.round(6)
    outage = feed.intervals > 1.2 * feed.step
    bridged = outage & ((rain[1:] == 0) | (feed.intervals <= DAY))
    bridged[resets - 1] = False
    # What fell in a long outage belongs to no day that can be named.
    rain[1:][outage & ~bridged & (feed.intervals > DAY)] = np.nan
    dry = [
        np.arange(feed.clock[at] + feed.step, feed.clock[at + 1] - feed.step // 2, feed.step)
        for at in np.flatnonzero(bridged)
    ]
    return _with_dry_steps(replace(feed, values=rain)[~np.isnan(rain)], np.concatenate([[], *dry]))


def _moves(feed: Feed) -> tuple[Mask, Mask, Mask]:
    """The steps that follow a wet value and, of those, the rises and the falls."""
    before, after = feed.values[:-1], feed.values[1:]
    wet = before > 0
    return wet, wet & (after > before), wet & (after < _KEPT * before)


def _glitches(feed: Feed) -> Mask:
    """A high counter that drops, then leaps back to where it was, was never reset."""
    values, found = feed.values, np.zeros(len(feed), bool)
    for at in np.flatnonzero((values[1:] < _KEPT * values[:-1]) & (values[:-1] > 20)):
        rest = np.flatnonzero(values[at + 1 :] != values[at + 1])
        if len(rest) and 0 <= values[at + 1 + rest[0]] - values[at] <= 0.1 * values[at]:
            found[at + 1 : at + 1 + rest[0]] = True
    return found


def _with_dry_steps(feed: Feed, clock: np.ndarray) -> Feed:
    none = np.zeros(len(clock))
    whole = Feed(
        np.append(feed.clock, clock.astype(np.int64)),
        np.append(feed.values, none),
        np.append(feed.grades, none.astype(np.uint8)),
        np.append(feed.disputed, none.astype(bool)),
    )
    return whole[np.argsort(whole.clock, kind="stable")]


def _daily_resets(feed: Feed) -> Mask:
    """The steps that pass the time of day at which it falls, if it nearly always falls then."""
    wet, _, falls = _moves(feed)
    times, counts = np.unique(feed.clock[1:][falls] % DAY, return_counts=True)
    if falls.sum() < 2 or feed.step > 6 * HOUR:
        return np.zeros(len(falls), bool)
    passes = np.diff((feed.clock - times[np.argmax(counts)] + feed.step // 2) // DAY) > 0
    usual = (falls & passes).sum() >= 0.6 * max(falls.sum(), (wet & passes).sum())
    return np.asarray(passes & usual)
