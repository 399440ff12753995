"""The network at a glance: how fresh each series is, and those that a search picks out."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from hydromon.months import Freshness, add_months, freshness_of, months_between
from hydromon.pipeline.selection import latest_month
from hydromon.station import Station
from hydromon.store.database import Connection
from hydromon.store.overview import Glance, overview
from hydromon.text import folded


@dataclass(frozen=True)
class Standing:
    series: Glance
    freshness: Freshness
    months_late: int


@dataclass(frozen=True)
class NetworkGlance:
    month: date | None
    """The default month of a run. Series are late against this one."""
    rows: list[Standing]


@dataclass(frozen=True)
class Search:
    words: str = ""
    """Each must be in the code, name, river, basin or state, whatever its case and accents."""
    basin: str | None = None
    variable: str | None = None
    class_name: str | None = None
    freshness: str | None = None
    flagged: bool = False

    def among(self, rows: list[Standing]) -> list[Standing]:
        words = folded(self.words).split()
        return [row for row in rows if self._admits(row) and _mentions(row.series, words)]

    def _admits(self, row: Standing) -> bool:
        series = row.series
        return (
            self.basin in (None, series.basin)
            and self.variable in (None, series.variable)
            and self.class_name in (None, series.last_class or "unranked")
            and self.freshness in (None, row.freshness)
            and (series.open_flags > 0 or not self.flagged)
        )


def network_glance(connection: Connection, this_month: date) -> NetworkGlance:
    series = overview(connection)
    month = latest_month(connection, add_months(this_month, -1))
    return NetworkGlance(month, [_standing(each, month) for each in series])


def _standing(series: Glance, month: date | None) -> Standing:
    if series.closed or series.last_month is None:
        return Standing(series, "closed" if series.closed else "empty", 0)
    month = month or series.last_month
    late = max(months_between(series.last_month, month), 0)
    return Standing(series, freshness_of(series.last_month, month), late)


def stations_matching(stations: Iterable[Station], words: str) -> list[str]:
    """The codes of those that a `Search` for these words finds."""
    wanted = folded(words).split()
    return [each.code for each in stations if _mentions(each, wanted)]


def _mentions(named: Glance | Station, words: list[str]) -> bool:
    facts = (named.code, named.name, named.river, named.basin, named.state)
    text = folded(" ".join(filter(None, facts))) if words else ""
    return all(word in text for word in words)
