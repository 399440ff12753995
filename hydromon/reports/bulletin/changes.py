"""What a revision changed, in sentences."""

from collections.abc import Mapping

from hydromon.reports.bulletin.inputs import (
    Bulletin,
    BulletinChanged,
    Difference,
    ForecastChanged,
    StationChanged,
    ValueChanged,
)
from hydromon.reports.translation import N_, Translator
from hydromon.variables import variable_named

_ORDER = (BulletinChanged, ValueChanged, StationChanged, ForecastChanged)
_SENTENCES = {
    "withdrawal": N_("The last revision was withdrawn."),
    "commentary": N_("The commentary or its signature changed."),
    "look": N_("The issuer, layout, languages or reference period changed."),
    "track_record": N_("More past forecasts were checked, or fewer."),
    "added": N_("%(station)s was added."),
    "left": N_("%(station)s was left out."),
    "facts": N_("%(station)s: its name, place or thresholds changed."),
    "quality": N_("%(station)s: a value was flagged, or reviewed."),
}


def describe_changes(bulletin: Bulletin, t: Translator) -> list[str]:
    """Causes come before their effects: forecasts go last."""
    names = {entry.station.code: entry.station.full_label for entry in bulletin.entries}
    changes = sorted(bulletin.changes, key=lambda change: _ORDER.index(type(change)))
    return [_describe(change, names, t) for change in changes]


def _describe(change: Difference, names: Mapping[str, str], t: Translator) -> str:
    if isinstance(change, BulletinChanged):
        return t.gettext(_SENTENCES[change.what])
    station = names.get(change.station, change.station)
    if isinstance(change, StationChanged):
        return t.gettext(_SENTENCES[change.what], station=station)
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
