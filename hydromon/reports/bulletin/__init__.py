"""The monthly bulletin. `render` is imported apart, as it is slow to load."""

from hydromon.reports.bulletin.condition import Condition, latest_condition
from hydromon.reports.bulletin.inputs import (
    Bulletin,
    BulletinChanged,
    Difference,
    Entry,
    Fallback,
    ForecastChanged,
    Logo,
    NoForecast,
    Skill,
    StationChanged,
    ValueChanged,
)

__all__ = [
    "Bulletin",
    "BulletinChanged",
    "Condition",
    "Difference",
    "Entry",
    "Fallback",
    "ForecastChanged",
    "Logo",
    "NoForecast",
    "Skill",
    "StationChanged",
    "ValueChanged",
    "latest_condition",
]
