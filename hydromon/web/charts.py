"""A series as the browser's chart takes it, and as a line small enough for a table."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import pandas as pd

from hydromon.months import InMonth, add_months, month_of, months_between, ordinal
from hydromon.pipeline.record.indicators import as_frame
from hydromon.reports.bulletin.condition import observed_values
from hydromon.stats.classes import monthly_normals
from hydromon.store.record import MonthlyValue
from hydromon.store.stations import Series
from hydromon.variables import VARIABLES
from hydromon.web.labels import Labels
from hydromon.web.visit import Visit

SPARK_MONTHS = 24
_SPARK_STEP, _SPARK_HEIGHT = 4, 22
_FAN = ("q2.5", "q10", "q25", "q50", "q75", "q90", "q97.5")


def fan_of(forecast: pd.DataFrame) -> dict[date, dict[str, float]]:
    """Each month's median, and the ends of its 50, 80 and 95% ranges."""
    rows = zip(forecast.index, forecast[list(_FAN)].to_numpy().tolist(), strict=True)
    return {month_of(month): dict(zip(_FAN, row, strict=True)) for month, row in rows}


def chart_of(
    visit: Visit,
    series: Series,
    record: Sequence[MonthlyValue],
    *,
    fan: Mapping[date, Mapping[str, float]] | None = None,
    about: tuple[date, date] | None = None,
) -> dict[str, Any]:
    """The whole record or, given a span, only the years `about` it."""
    first, last = (add_months(about[0], -30), add_months(about[1], 18)) if about else (None, None)
    shown = [row for row in record if (first or date.min) <= row.month <= (last or date.max)]
    label = Labels(visit.t, visit.installation.settings.time_zone)
    return {
        "unit": VARIABLES[series.variable].unit,
        "signed": VARIABLES[series.variable].signed,
        "total": VARIABLES[series.variable].aggregation == "sum",
        "points": [_point(row, label) for row in shown],
        "usual": _usual(record, visit.installation.settings.bulletin.reference_period),
        "fan": [[month_count(month), *row.values()] for month, row in (fan or {}).items()],
        "thresholds": [t for t in (series.low_threshold, series.high_threshold) if t is not None],
        "marked": about and [month_count(month) for month in about],
        "levels": [],
        "rain": [],
        "detail": {},
    }


def sparkline(values: Mapping[date, float]) -> str:
    """An SVG path that ends at the last month, and breaks at each gap."""
    low, high, last = min(values.values()), max(values.values()), max(values)
    steps = []
    for month, value in values.items():
        x = 2 + _SPARK_STEP * (SPARK_MONTHS - 1 - months_between(month, last))
        y = 2 + _SPARK_HEIGHT * ((high - value) / (high - low) if high > low else 0.5)
        steps.append(f"L{x} {y:.1f}" if add_months(month, -1) in values else f"M{x} {y:.1f}h0")
    return "".join(steps)


def month_count(month: InMonth) -> int:
    """From January of year 0."""
    return ordinal(month) + 1970 * 12


def _point(row: MonthlyValue, label: Labels) -> list[object]:
    if row.origin == "filled":
        return [month_count(row.month), row.value, "filled", row.test, row.lower, row.upper]
    return [month_count(row.month), row.value, row.quality, label.test(row.test)]


def _usual(record: Sequence[MonthlyValue], reference: tuple[int, int]) -> dict[int, list[float]]:
    """For each calendar month, the range of the middle 80% of years."""
    normals = monthly_normals(observed_values(as_frame(record)), reference).by_month
    # A dry month's lowest bound lies a hair under zero. Adding zero drops its sign.
    return {
        month: (normal.bounds[[0, -1]].round(6) + 0).tolist() for month, normal in normals.items()
    }
