"""The geometry of a station's fan chart; templates/bulletin/fan.html draws it.

It is not left to matplotlib, which is too slow for a thousand stations, and whose text would
shrink with the chart on a phone. Shapes stretch with the page; labels and marks do not.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from hydromon.reports.bulletin.assessment import Assessment, PastMonth
from hydromon.reports.bulletin.outlook import COMPARED_MODELS, Limit

WIDTH, HEIGHT = 630, 245
"""The plot's size on paper, in CSS pixels."""
MONTHS = 30
RANGES = {95: (2.5, 97.5), 80: (10, 90), 50: (25, 75)}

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
        return round(100 * (self.ticks[-1] - value) / (self.ticks[-1] - self.ticks[0]), 2)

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


def fan_of(series: Assessment) -> Fan | None:
    """None if there is nothing to draw."""
    if not series.past:
        return None
    months = _window(series)
    marks = [series.past[month] for month in months if month in series.past]
    usable = [(mark.month, mark.value) for mark in marks if mark.state != "bad"]
    spans = _usual_spans(series, months) | _forecast_spans(series)
    lines = {"observed": usable} | _forecast_lines(series)
    # The far tail of a flashy river would flatten everything else, so it may run off the top.
    shown = [value for points in lines.values() for _, value in points]
    shown += [
        end for name in spans if name != "range95" for _, *ends in spans[name] for end in ends
    ]
    tails = [end for _, *ends in spans["range95"] for end in ends]
    frame = Frame(months, _ticks(shown, tails, series.variable.lower))
    return Fan(
        frame,
        {name: frame.band(band) for name, band in spans.items() if band},
        {name: frame.line(points) for name, points in lines.items() if points},
        marks,
        # Q95 would lie almost on Q90.
        [one for one in series.limits if one.name != "Q95" and 0 < frame.y(one.value) < 100],
    )


def _window(series: Assessment) -> list[pd.Period]:
    if series.outlooks:
        last = series.outlooks[-1].month
    else:
        last = min(series.month, max(series.past) + 12)
    return list(pd.period_range(end=last, periods=MONTHS))


def _usual_spans(series: Assessment, months: list[pd.Period]) -> dict[str, list[Span]]:
    normals = series.normals.by_month
    bounds = [(month, normals[month.month].bounds) for month in months if month.month in normals]
    return {
        "usual80": [(month, edges[0], edges[3]) for month, edges in bounds],
        "usual50": [(month, edges[1], edges[2]) for month, edges in bounds],
    }


def _forecast_spans(series: Assessment) -> dict[str, list[Span]]:
    start = [(month, value, value) for month, value in _origin(series)]
    return {
        f"range{width}": start + [(one.month, one.at(low), one.at(high)) for one in series.outlooks]
        for width, (low, high) in RANGES.items()
    }


def _forecast_lines(series: Assessment) -> dict[str, list[Point]]:
    lines = {
        model: [
            (one.month, one.compared[model]) for one in series.outlooks if model in one.compared
        ]
        for model in COMPARED_MODELS
        if model != series.entry.model
    }
    medians = [(one.month, one.median) for one in series.outlooks]
    return lines | {"median": _origin(series) + medians}


def _origin(series: Assessment) -> list[Point]:
    """The value that the fan opens from, if there is one."""
    past = series.past.get(series.outlooks[0].month - 1) if series.outlooks else None
    return [(past.month, past.value)] if past and past.state != "bad" else []


def _ticks(shown: list[float], tails: list[float], lower: float) -> list[float]:
    """Four to seven round values that span the chart."""
    low = lower if math.isfinite(lower) else min(shown + tails, default=0.0)
    high = max(shown, default=low)
    high = min(max([high, *tails]), low + 1.5 * (high - low))
    if high - low < 1e-3:
        high = low + 1
    power = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if 6 * power * factor >= high - low)
    return [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _runs(points: list[Point]) -> list[list[Point]]:
    """Split points into stretches of consecutive months."""
    grouped = groupby(enumerate(points), lambda item: item[1][0].ordinal - item[0])
    return [[point for _, point in run] for _, run in grouped]
