"""What a revision changed, in sentences."""

from collections.abc import Mapping

from hydromon.reports.bulletin.inputs import (
    Bulletin,
    Difference,
    ForecastChanged,
    OtherChange,
    StationAdded,
    ValueChanged,
)
from hydromon.reports.translation import Translator
from hydromon.variables import variable_named

_ORDER = (ValueChanged, StationAdded, ForecastChanged, OtherChange)


def describe_changes(bulletin: Bulletin, t: Translator) -> list[str]:
    """Causes come before their effects: values and stations, then forecasts."""
    names = {
        entry.station.code: f"{entry.station.name} ({entry.station.code})"
        for entry in bulletin.entries
        if entry.station.name
    }
    changes = sorted(bulletin.changes, key=lambda change: _ORDER.index(type(change)))
    return [_describe(change, names, t) for change in changes]


def _describe(change: Difference, names: Mapping[str, str], t: Translator) -> str:
    if isinstance(change, OtherChange):
        return t.gettext("Other details changed.")
    station = names.get(change.station, change.station)
    if isinstance(change, StationAdded):
        return t.gettext("%(station)s was added.", station=station)
    values = {"station": station, "variable": t.variable(change.variable)}
    if isinstance(change, ForecastChanged):
        return t.gettext("%(station)s: the forecast of %(variable)s changed.", **values)
    values |= {
        "month": t.month(change.month),
        "before": t.exact(change.before),
        "after": t.exact(change.after),
        "unit": variable_named(change.variable).unit,
    }
    if change.before is None:
        return t.gettext(
            "%(station)s: %(variable)s for %(month)s was added, %(after)s %(unit)s.", **values
        )
    if change.after is None:
        return t.gettext(
            "%(station)s: %(variable)s for %(month)s, %(before)s %(unit)s, was withdrawn.", **values
        )
    return t.gettext(
        "%(station)s: %(variable)s for %(month)s changed from %(before)s to %(after)s %(unit)s.",
        **values,
    )
