"""What a forecast is offered besides the series' months: days, rain and ocean indices."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import pandas as pd

from hydromon.months import add_months, as_index, as_period, days_in
from hydromon.pipeline.record.cut import current_networks
from hydromon.pipeline.record.cut_days import part_month
from hydromon.pipeline.record.cut_months import CutMonths, load_cut_months
from hydromon.pipeline.work import Work
from hydromon.store.database import Connection
from hydromon.store.day_records import NO_DAYS, DayRecord, load_days
from hydromon.store.indices import standing_indices
from hydromon.store.network import Network
from hydromon.store.rain_gauges import gauges_by_station
from hydromon.store.revisions import latest_revision
from hydromon.store.stations import Series

ATLANTIC = "atlantic"
"""The tropical Atlantic's gradient: TNA less TSA."""

FEWEST_GAUGE_MONTHS = 12
"""With fewer, a gauge cannot be set against the others, nor a month against its season."""


@dataclass(frozen=True)
class Seen:
    """What one outlook takes from a supplement. `Outlook` keeps and explains these fields."""

    days_seen: int = 0
    cut_off_day: int = 0
    days_digest: str | None = None
    gauges: list[str] = field(default_factory=list)
    indices: list[str] = field(default_factory=list)

    def plain(self) -> "Seen":
        """The same, with nothing of the first month."""
        return replace(self, days_seen=0, cut_off_day=0, days_digest=self.days_digest and "")


@dataclass(frozen=True)
class Supplement:
    """One series' for a span of origins, so it is cut again for each."""

    days: DayRecord = NO_DAYS
    rain: Network | None = None
    """Of its gauges alone."""
    rain_days: Mapping[str, DayRecord] = field(default_factory=dict)
    indices: Mapping[str, pd.Series] = field(default_factory=dict)
    cut_months: Mapping[str | None, CutMonths] = field(default_factory=dict)
    """Its gauges' by code, and its own under None. Empty unless the stock was `cut_after`."""

    def part(self, origin: date, day: int, gauge: str | None = None) -> DayRecord:
        """The first days of the month after the origin: its own, or a gauge's."""
        return self.cut_months[gauge].after(origin, day) if day else NO_DAYS

    def seen(self, origin: date, day: int) -> Seen:
        """With a cut-off on that day of the month after the origin, but short of its end."""
        day = min(day, days_in(add_months(origin, 1)) - 1)
        counts = self.rain.values.loc[: as_period(origin)].count().to_dict() if self.rain else {}
        gauges = [str(code) for code, count in counts.items() if count >= FEWEST_GAUGE_MONTHS]
        own = part_month(self.part(origin, day), origin, day)
        rain = [part_month(self.part(origin, day, code), origin, day).reach for code in gauges]
        indices = [name for name in self.indices if len(self.published(name, origin))]
        return Seen(max([own.reach, *rain]), day, own.digest, gauges, indices)

    def published(self, index: str, origin: date) -> pd.Series:
        """An index for the origin itself comes out only during the next month."""
        return self.indices[index].loc[: as_period(origin) - 1]


@dataclass(frozen=True)
class Stock:
    """What all the series draw their supplements from, at one revision."""

    revision: int
    gauges: Mapping[str, Sequence[str]]
    """By station."""
    rain: Network | None
    indices: Mapping[str, pd.Series]
    cut_origins: tuple[date, date] | None = None
    """The first and last origin whose next month may be cut part-way."""

    def cut_after(self, first: date, last: date, day: int) -> "Stock":
        """For forecasts from these origins with that cut-off day. With none, no more is read."""
        return replace(self, cut_origins=(first, last) if day else None)

    def supplement(
        self, connection: Connection, series: Series, last: date, first: date = date.min
    ) -> Supplement:
        """With the days of these months."""
        return self.supplements(connection, [series], last, first)[series]

    def supplements(
        self, connection: Connection, series: Sequence[Series], last: date, first: date = date.min
    ) -> dict[Series, Supplement]:
        """A rain series is not its own predictor."""
        rains = {
            e: None if e.variable == "rain" else self._rain_of(e.station, last) for e in series
        }
        wanted = {*series, *(e for rain in rains.values() if rain for e in rain.series.values())}
        days = load_days(connection, wanted, self.revision, first, last) if first <= last else {}
        cut = {
            each: load_cut_months(connection, each, self.revision, self.cut_origins)
            for each in wanted
            if self.cut_origins
        }
        found = {}
        for each, rain in rains.items():
            gauges = rain.series if rain else {}
            found[each] = Supplement(
                days.get(each.id, NO_DAYS),
                rain,
                {code: days.get(gauge.id, NO_DAYS) for code, gauge in gauges.items()},
                self.indices,
                {code: cut[one] for code, one in [(None, each), *gauges.items()] if cut},
            )
        return found

    def _rain_of(self, station: str, last: date) -> Network | None:
        rain = self.rain
        codes = [code for code in self.gauges.get(station, ()) if rain and code in rain.values]
        if not rain or not codes:
            return None
        return replace(
            rain,
            series={code: rain.series[code] for code in codes},
            values=rain.values[codes].loc[: as_period(last)],
            marks={code: rain.marks.get(code, {}) for code in codes},
            borne_out={code: rain.borne_out[code] for code in codes},
        )


def current_stock(work: Work, connection: Connection) -> Stock:
    """Call it in the snapshot that `current_networks` is called in."""
    revision, gauges = latest_revision(connection), gauges_by_station(connection)
    rain = current_networks(work, connection, ["rain"])["rain"] if gauges else None
    indices = ocean_indices(connection, revision, work.settings.forecast.indices)
    return Stock(revision, gauges, rain, indices)


def ocean_indices(
    connection: Connection, revision: int, names: Collection[str]
) -> dict[str, pd.Series]:
    """Those of them that were stored at that revision."""
    stored = {
        name: pd.Series(list(values.values()), as_index(values), dtype=float)
        for name, values in (standing_indices(connection, revision) if names else {}).items()
    }
    if {"tna", "tsa"} <= stored.keys():
        stored[ATLANTIC] = (stored["tna"] - stored["tsa"]).dropna().sort_index()
    return {name: stored[name] for name in sorted(set(names) & stored.keys())}
