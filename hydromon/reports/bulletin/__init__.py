"""The monthly bulletin."""

from hydromon.reports.bulletin.inputs import (
    Bulletin,
    Change,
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
from hydromon.reports.bulletin.status import Status, latest_status

__all__ = [
    "Bulletin",
    "Change",
    "Entry",
    "Fallback",
    "ForecastChanged",
    "Logo",
    "NoForecast",
    "OtherChange",
    "Skill",
    "StationAdded",
    "Status",
    "ValueChanged",
    "latest_status",
    "render_bulletin",
]
