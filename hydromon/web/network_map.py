"""The console's map: one variable's stations, by their class now or by how their odds lean."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from urllib.parse import quote

from hydromon.pipeline.record.crossings import Crossed
from hydromon.pipeline.record.glance import Standing
from hydromon.reports.maps import Dot, NetworkMap, map_of
from hydromon.reports.translation import Translator
from hydromon.stats.classes import CLASSES, LEANS, Lean

_SIZE = (560, 400)


@dataclass(frozen=True)
class ConsoleMap:
    variable: str
    variables: list[str]
    """All that there are to choose from."""
    ahead: bool
    drawn: NetworkMap | None
    dots: list[Dot]
    key: dict[str, str]
    """The words for each kind of dot that it has."""
    unplaced: int


def console_map(
    t: Translator,
    rows: Sequence[Standing],
    leans: Mapping[int, Lean],
    crossings: Sequence[Crossed],
    *,
    ahead: bool,
) -> ConsoleMap | None:
    """Of the variable that most of the open stations have."""
    rows = [row for row in rows if row.series.variable and not row.series.closed]
    variables = [name for name, _ in Counter(e.series.variable or "" for e in rows).most_common()]
    if not variables:
        return None
    ringed = {each.series.series_id for each in crossings}
    rows = [row for row in rows if row.series.variable == variables[0]]
    # The last are drawn on top.
    rows.sort(key=lambda row: (row.series.series_id in ringed, row.freshness == "current"))

    @cache
    def words(kind: str) -> str:
        if kind == "blank":
            return t.gettext("no outlook") if ahead else t.gettext("no value")
        return t.lean(kind) if ahead else t.class_name(kind if kind in CLASSES else None)

    dots = []
    for row in rows:
        series, lean = row.series, leans.get(row.series.series_id or 0)
        kind = (lean.name if lean else "blank") if ahead else _class_now(row)
        link = f"/station?code={quote(series.code, safe='')}&variable={series.variable}"
        title = f"{series.name or series.code}: {words(kind)}"
        dots.append(Dot(kind, title, link, series.series_id in ringed))
    drawn = map_of([row.series.station for row in rows], _SIZE)
    places = drawn.places if drawn else ()
    kinds = {dots[place.number].kind for place in places}
    key = {kind: words(kind) for kind in (*CLASSES, *LEANS, "unranked", "blank") if kind in kinds}
    return ConsoleMap(variables[0], variables, ahead, drawn, dots, key, len(rows) - len(places))


def _class_now(row: Standing) -> str:
    if row.freshness != "current" or row.series.last_quality != "good":
        return "blank"
    return row.series.last_class or "unranked"
