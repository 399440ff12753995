"""From a Bulletin to its files."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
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
from hydromon.reports.pdf import can_print, print_part, tell_no_engine
from hydromon.reports.pdf.binding import bind
from hydromon.reports.pdf.parts import Manuscript, Part
from hydromon.reports.spreadsheet import csv_bytes
from hydromon.reports.templating import render_bytes
from hydromon.reports.translation import Translator, translator
from hydromon.stats.classes import CLASSES, LEANS, MIN_YEARS
from hydromon.stats.series import FORECAST_COLUMNS, forecast_array
from hydromon.text import folded
from hydromon.variables import VARIABLES, Variable

CSV_COLUMNS = ["station", "variable", "model", "kind", "origin", "month", "lead"]
_CSV_HEADER = [*CSV_COLUMNS, *FORECAST_COLUMNS, "name", "days_seen"]


@dataclass(frozen=True)
class BasinGroup:
    """The series of one variable in one basin."""

    basin: str | None
    variable: Variable
    members: list[Profile]


Place = tuple[str, int]
"""A part's language, and its number."""
Printer = Callable[[Iterable[tuple[Place, Part]]], Iterable[tuple[Place, bytes]]]
"""Prints parts, in any order."""


def _print_here(parts: Iterable[tuple[Place, Part]]) -> Iterator[tuple[Place, bytes]]:
    return ((place, print_part(part)) for place, part in parts)


def render_bulletin(
    bulletin: Bulletin,
    languages: Sequence[str],
    *,
    overrides: Path | None = None,
    printer: Printer = _print_here,
) -> dict[str, dict[str, bytes]]:
    """By language: the "html", the "pdf" and the forecasts' "csv", which is the same in all.

    Two extracts come with them: its "findings", as text, and the HTML of its "front" page.
    The same bulletin always gives the same bytes.
    """
    documents: dict[str, dict[str, bytes]] = {}
    manuscripts: dict[str, Manuscript] = {}
    printed: dict[str, dict[int, bytes]] = defaultdict(dict)

    def parts() -> Iterator[tuple[Place, Part]]:
        """One language is printed while the next is written."""
        for language, files in _written(bulletin, languages, overrides):
            documents[language] = files
            if can_print():
                manuscripts[language] = manuscript = Manuscript(files["html"])
                yield from (((language, at), part) for at, part in enumerate(manuscript.parts()))
        table = csv_bytes(_CSV_HEADER, _forecast_rows(bulletin))
        for files in documents.values():
            files["csv"] = table

    for (language, number), pages in printer(parts()):
        printed[language][number] = pages
    for language, own in printed.items():
        in_order = (own.pop(at) for at in sorted(own))
        documents[language]["pdf"] = bind(manuscripts[language], in_order, bulletin.issued_at)
    if not can_print():
        tell_no_engine()
    return documents


def _written(
    bulletin: Bulletin, languages: Sequence[str], overrides: Path | None
) -> Iterator[tuple[str, dict[str, bytes]]]:
    network = [
        profile_of(entry, f"series-{number}", bulletin.month, bulletin.reference)
        for number, entry in enumerate(sorted(bulletin.entries, key=_reading_order), start=1)
    ]
    for language in dict.fromkeys(languages):
        context = _context(bulletin, network, translator(language, overrides))
        files = {
            "html": render_bytes("bulletin/bulletin.html", language, overrides, **context),
            "findings": render_bytes("mail/findings.txt", language, overrides, **context),
            "front": render_bytes(
                "bulletin/summary.html", language, overrides, **context, CHANGES_UP_FRONT=0
            ),
        }
        yield language, files


def _context(bulletin: Bulletin, network: list[Profile], t: Translator) -> dict[str, object]:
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
