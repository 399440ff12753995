"""The geometry of a station's fan chart; templates/bulletin/fan.html draws it.

It is not left to matplotlib, which is too slow for a thousand stations, and whose text would
shrink with the chart on a phone. Shapes stretch with the page; labels and marks do not.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import pandas as pd

from hydromon.reports.bulletin.outlook import COMPARED_MODELS, Limit
from hydromon.reports.bulletin.profile import PastMonth, Profile

WIDTH, HEIGHT = 630, 245
"""The box that paths are drawn in, before it is stretched."""
MONTHS = 30
RANGES = {95: (2.5, 97.5), 80: (10, 90), 50: (25, 75)}
_DRAWN = ("good", "filled")
"""A value in doubt is marked, but is no part of the line, and does not set the scale."""

Point = tuple[pd.Period, float]
Span = tuple[pd.Period, float, float]


@dataclass(frozen=True)
class Frame:
    """Turns months and values into per cent of the plot, from its top left."""

    months: Sequence[pd.Period]
    ticks: Sequence[float]

    def x(self, month: pd.Period, shift: float = 0) -> float:
        return round(100 * (month.ordinal - self.months[0].ordinal + 0.5 + shift) / MONTHS, 2)

    def y(self, value: float) -> float:
        percent = 100 * (self.ticks[-1] - float(value)) / (self.ticks[-1] - self.ticks[0])
        # A dashed line to a wild value would otherwise have millions of dashes.
        return round(min(1000, max(-1000, percent)), 2)

    def y_inside(self, value: float) -> float:
        return min(100, max(0, self.y(value)))

    def line(self, points: Iterable[Point]) -> str:
        """A path that breaks wherever a month is missing."""
        return "".join(f"M{self._coordinates(run)}" for run in _runs(list(points)))

    def band(self, spans: Sequence[Span]) -> str:
        lows = _runs([(month, low) for month, low, _ in spans])
        highs = _runs([(month, high) for month, _, high in spans])
        outlines = (low + high[::-1] for low, high in zip(lows, highs, strict=True))
        return "".join(f"M{self._coordinates(outline)}z" for outline in outlines)

    def _coordinates(self, points: list[Point]) -> str:
        return " ".join(
            f"{self.x(month) * WIDTH / 100:.0f},{self.y(value) * HEIGHT / 100:.1f}"
            for month, value in points
        )


@dataclass(frozen=True)
class Fan:
    frame: Frame
    bands: dict[str, str]
    lines: dict[str, str]
    """Paths by their class in the stylesheet, in drawing order."""
    marks: list[PastMonth]
    limits: list[Limit]
    size: tuple[int, int] = (WIDTH, HEIGHT)


def fan_of(series: Profile) -> Fan | None:
    """None if there is nothing to draw."""
    if not series.past:
        return None
    months = _window(series)
    marks = [series.past[month] for month in months if month in series.past]
    usable = [(mark.month, mark.value) for mark in marks if mark.state in _DRAWN]
    spans = _usual_spans(series, months) | _forecast_spans(series)
    lines = {"observed": usable} | _forecast_lines(series)
    frame = Frame(months, _ticks(lines, spans, series.variable.lower))
    return Fan(
        frame,
        {name: frame.band(band) for name, band in spans.items() if band},
        {name: frame.line(points) for name, points in lines.items() if points},
        marks,
        # Q95 would lie almost on Q90.
        [one for one in series.limits if one.name != "Q95" and 0 < frame.y(one.value) < 100],
    )


def _window(series: Profile) -> list[pd.Period]:
    if series.outlooks:
        last = series.outlooks[-1].month
    else:
        last = min(series.month, max(series.past) + 12)
    return _months_to(last)


@lru_cache(maxsize=16)
def _months_to(last: pd.Period) -> list[pd.Period]:
    return list(pd.period_range(end=last, periods=MONTHS))


def _usual_spans(series: Profile, months: list[pd.Period]) -> dict[str, list[Span]]:
    normals = series.normals.by_month
    bounds = [
        (month, normals[month.month].bounds.tolist()) for month in months if month.month in normals
    ]
    return {
        "usual80": [(month, edges[0], edges[3]) for month, edges in bounds],
        "usual50": [(month, edges[1], edges[2]) for month, edges in bounds],
    }


def _forecast_spans(series: Profile) -> dict[str, list[Span]]:
    start = [(month, value, value) for month, value in _origin(series)]
    return {
        f"range{width}": start + [(one.month, one.at(low), one.at(high)) for one in series.outlooks]
        for width, (low, high) in RANGES.items()
    }


def _forecast_lines(series: Profile) -> dict[str, list[Point]]:
    lines = {
        model: [
            (one.month, one.compared[model]) for one in series.outlooks if model in one.compared
        ]
        for model in COMPARED_MODELS
        if model != series.entry.model
    }
    medians = [(one.month, one.median) for one in series.outlooks]
    return lines | {"median": _origin(series) + medians}


def _origin(series: Profile) -> list[Point]:
    """The value that the fan opens from, if there is one."""
    past = series.past.get(series.outlooks[0].month - 1) if series.outlooks else None
    return [(past.month, past.value)] if past and past.state in _DRAWN else []


def _ticks(
    lines: dict[str, list[Point]], spans: dict[str, list[Span]], lower: float
) -> list[float]:
    """Round values that span the chart.

    A flashy river's far tail, or a model that has run wild, would flatten everything else:
    these may leave the chart.
    """
    values = {name: [value for _, value in points] for name, points in lines.items()}
    values |= {name: [end for span in band for end in span[1:]] for name, band in spans.items()}
    tails = [value for name in ("range95", *COMPARED_MODELS) for value in values.pop(name, [])]
    shown = [value for part in values.values() for value in part] or [0.0]
    low, high = lower if math.isfinite(lower) else min(shown), max(shown)
    room = (high - low) / 2
    low, high = max(min([low, *tails]), low - room), min(max([high, *tails]), high + room)
    return round_ticks(low, high, 6)


def round_ticks(low: float, high: float, steps: int) -> list[float]:
    """Round values, about so many steps apart, from under `low` to over `high`."""
    high = low + 1 if high - low < 1e-3 else high
    power = 10 ** math.floor(math.log10((high - low) / steps))
    step = next(power * each for each in (1, 2, 2.5, 5, 10) if steps * power * each >= high - low)
    return [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _runs(points: list[Point]) -> list[list[Point]]:
    """Split points into stretches of consecutive months."""
    grouped = groupby(enumerate(points), lambda item: item[1][0].ordinal - item[0])
    return [[point for _, point in run] for _, run in grouped]
