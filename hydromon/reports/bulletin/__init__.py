"""The monthly bulletin. `render` is imported apart, as it loads the PDF engine."""

from hydromon.reports.bulletin.condition import Condition, latest_condition
from hydromon.reports.bulletin.inputs import (
    Bulletin,
    Difference,
    Entry,
    Fallback,
    ForecastChanged,
    Logo,
    NoForecast,
    OtherChange,
    Skill,
    StationAdded,
    ValueChanged,
)

__all__ = [
    "Bulletin",
    "Condition",
    "Difference",
    "Entry",
    "Fallback",
    "ForecastChanged",
    "Logo",
    "NoForecast",
    "OtherChange",
    "Skill",
    "StationAdded",
    "ValueChanged",
    "latest_condition",
]
