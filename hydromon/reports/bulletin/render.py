"""From a Bulletin to its files."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from hydromon.months import from_ordinal, ordinal
from hydromon.reports.bulletin import track_record
from hydromon.reports.bulletin.basins import summarise_basins
from hydromon.reports.bulletin.changes import describe_changes
from hydromon.reports.bulletin.fan import fan_of
from hydromon.reports.bulletin.hydrograph import hydrograph_of
from hydromon.reports.bulletin.inputs import Bulletin, Entry
from hydromon.reports.bulletin.network_maps import maps_of
from hydromon.reports.bulletin.outlook import COMPARED_MODELS
from hydromon.reports.bulletin.profile import Profile, profile_of
from hydromon.reports.bulletin.summary import summarise
from hydromon.reports.bulletin.wording import Wording
from hydromon.reports.pdf import html_to_pdf
from hydromon.reports.spreadsheet import csv_bytes
from hydromon.reports.templating import render
from hydromon.reports.translation import Translator, translator
from hydromon.stats.classes import CLASSES, LEANS, MIN_YEARS
from hydromon.stats.series import FORECAST_COLUMNS, forecast_array
from hydromon.text import folded
from hydromon.variables import VARIABLES, Variable

CSV_COLUMNS = ["station", "variable", "model", "kind", "origin", "month", "lead"]


@dataclass(frozen=True)
class BasinGroup:
    """The series of one variable in one basin."""

    basin: str | None
    variable: Variable
    members: list[Profile]


def render_bulletin(
    bulletin: Bulletin, language: str, *, overrides: Path | None = None
) -> dict[str, bytes]:
    """The "html", the "pdf" and the forecasts' "csv", which is the same in every language.

    Two extracts come with them: its "findings", as text, and the HTML of its "front" page.
    The same bulletin always gives the same bytes.
    """
    context = _context(bulletin, translator(language, overrides))
    html = render("bulletin/bulletin.html", language, overrides, **context)
    return {
        "html": html.encode(),
        "findings": render("mail/findings.txt", language, overrides, **context).encode(),
        "front": render(
            "bulletin/summary.html", language, overrides, **context, CHANGES_UP_FRONT=0
        ).encode(),
        "pdf": html_to_pdf(html, created=bulletin.issued_at),
        "csv": csv_bytes(
            [*CSV_COLUMNS, *FORECAST_COLUMNS, "name", "days_seen"], _forecast_rows(bulletin)
        ),
    }


def _context(bulletin: Bulletin, t: Translator) -> dict[str, object]:
    network = [
        profile_of(entry, f"series-{number}", bulletin.month, bulletin.reference)
        for number, entry in enumerate(sorted(bulletin.entries, key=_reading_order), start=1)
    ]
    live = [one for one in network if not one.silent]
    labels = Counter({one.station.code: one.station.label for one in network}.values())
    ambiguous = frozenset(label for label, count in labels.items() if count > 1)
    words = Wording(t, ambiguous, mixed=len({one.variable.name for one in network}) > 1)
    return {
        "bulletin": bulletin,
        "network": network,
        "live": live,
        "groups": _groups(live),
        "basins": summarise_basins(network),
        "words": words,
        "summary": summarise(network, bulletin.month, words),
        "changes": describe_changes(bulletin, t),
        "maps": maps_of(network, words),
        "fan_of": fan_of,
        "hydrograph_of": hydrograph_of,
        "LEANS": LEANS,
        "track": track_record,
        "CLASSES": CLASSES,
        "COMPARED_MODELS": COMPARED_MODELS,
        "MIN_YEARS": MIN_YEARS,
    }


def _reading_order(entry: Entry) -> tuple[object, ...]:
    """By basin, with stations that have none last; then by variable and name."""
    station, basin = entry.station, entry.station.basin or ""
    variable = list(VARIABLES).index(entry.variable)
    return not basin, folded(basin), basin, variable, folded(station.label), station.code


def _groups(network: Sequence[Profile]) -> list[BasinGroup]:
    grouped = groupby(network, lambda one: (one.station.basin or None, one.variable))
    return [BasinGroup(basin, variable, list(members)) for (basin, variable), members in grouped]


def _forecast_rows(bulletin: Bulletin) -> Iterator[list[object]]:
    for entry in sorted(bulletin.entries, key=lambda entry: (entry.station.code, entry.variable)):
        for model, forecast in sorted(entry.forecasts.items()):
            first = ordinal(forecast.index[0])
            series = [entry.station.code, entry.variable, model, entry.kind, _named(first - 1)]
            for lead, values in enumerate(forecast_array(forecast).round(4).tolist(), start=1):
                month = _named(first + lead - 1)
                yield [*series, month, lead, *values, entry.station.name, entry.days_seen]


def _named(month: int) -> str:
    return from_ordinal(month).isoformat()[:7]
