"""The monthly bulletin."""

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
from hydromon.reports.bulletin.render import render_bulletin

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
    "render_bulletin",
]
