"""The geometry of a station's daily hydrograph; templates/bulletin/hydrograph.html draws it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from hydromon.months import add_months, month_of, month_range
from hydromon.reports.bulletin.fan import round_ticks
from hydromon.reports.bulletin.profile import Profile
from hydromon.stats.low_flows import LOW_FLOW_NAMES
from hydromon.stats.series import Floats
from hydromon.stats.usual_days import SPAN, STEP

HEIGHT = 200
_LOGS_FROM = 12
"""A flow that varies so many times over would hide its low days on an even scale."""
_LABEL_ROOM = 10
"""Per cent of the plot's height."""

Scale = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Rule:
    name: str
    kind: str
    """A level's side, or "Q90" for a low flow."""
    value: float
    y: float
    has_room: bool
    """For its name, under that of the rule above it."""


@dataclass(frozen=True)
class Hydrograph:
    """Paths are SPAN wide and HEIGHT high. All else is in per cent of the plot."""

    last_day: date
    is_logarithmic: bool
    bands: dict[str, str]
    days: str
    ticks: dict[float, float]
    months: dict[date, float]
    rules: list[Rule]
    size: tuple[int, int] = (SPAN, HEIGHT)


def hydrograph_of(series: Profile) -> Hydrograph | None:
    recent, is_total = series.entry.recent_days, series.variable.aggregation == "sum"
    if recent is None or series.variable.aggregation == "samples":
        return None
    usual = None if is_total else recent.usual
    lows = series.entry.indicators.low_flows
    rules = [(each.name, str(each.side), each.value) for each in series.entry.levels]
    rules += [(LOW_FLOW_NAMES[key], "Q90", lows[key]) for key in ("q90", "q7_10") if lows.get(key)]
    shown = np.concatenate(
        [recent.values, np.ravel([] if usual is None else usual), [e[2] for e in rules]]
    )
    low, high = float(np.nanmin(shown)), float(np.nanmax(shown))
    is_logarithmic = series.variable.name == "flow" and 0 < low < high / _LOGS_FROM
    y, ticks = (
        _logarithmic(low, high)
        if is_logarithmic
        else _even(low if series.variable.signed else 0, high)
    )
    last_day = recent.first + timedelta(SPAN - 1)
    months = month_range(add_months(month_of(recent.first - timedelta(1)), 1), month_of(last_day))
    return Hydrograph(
        recent.first + timedelta(int(np.flatnonzero(~np.isnan(recent.values))[-1])),
        is_logarithmic,
        {}
        if usual is None
        else {"usual80": _band(y(usual[:, ::3])), "usual50": _band(y(usual[:, 1:3]))},
        _bars(y(recent.values)) if is_total else _line(y(recent.values)),
        dict(zip(ticks, y(np.array(ticks)).round(2).tolist(), strict=True)),
        {month: round(100 * (month - recent.first).days / SPAN, 2) for month in months},
        _rules(rules, y),
    )


def _even(low: float, high: float) -> tuple[Scale, list[float]]:
    ticks = round_ticks(low, high, 4)
    return lambda values: 100 * (ticks[-1] - values) / (ticks[-1] - ticks[0]), ticks


def _logarithmic(low: float, high: float) -> tuple[Scale, list[float]]:
    bottom, top = math.log10(low) - 0.05, math.log10(high) + 0.05
    powers = range(math.floor(bottom), math.ceil(top))
    factors = (1,) if top - bottom > 3 else (1, 3) if top - bottom > 1.6 else (1, 2, 5)
    ticks = [f * 10.0**p for p in powers for f in factors if bottom <= p + math.log10(f) <= top]
    return lambda values: 100 * (top - np.log10(values)) / (top - bottom), ticks


def _rules(rules: list[tuple[str, str, float]], y: Scale) -> list[Rule]:
    placed, last_named = [], -math.inf
    for name, kind, value in sorted(rules, key=lambda each: -each[2]):
        at = round(float(y(np.array(value))), 2)
        has_room = at - last_named >= _LABEL_ROOM
        last_named = at if has_room else last_named
        placed.append(Rule(name, kind, value, at, has_room))
    return placed


def _heights(percents: Floats) -> list[float]:
    heights: list[float] = (percents * HEIGHT / 100).round().tolist()
    return heights


def _line(percents: Floats) -> str:
    """It breaks at each gap. A lone day is a dash."""
    heights = _heights(percents)
    return "".join(
        f" {x},{y:.0f}" if x and not math.isnan(heights[x - 1]) else f"M{x},{y:.0f}h.5L{x},{y:.0f}"
        for x, y in enumerate(heights)
        if not math.isnan(y)
    )


def _bars(percents: Floats) -> str:
    return "".join(f"M{x},{HEIGHT}V{y:.0f}" for x, y in enumerate(_heights(percents)) if y < HEIGHT)


def _band(percents: Floats) -> str:
    lower, upper = (
        [f"{STEP * at},{y:.0f}" for at, y in enumerate(_heights(e))] for e in percents.T
    )
    return f"M{' '.join(lower + upper[::-1])}z"
