"""Recording a revision: days and months settled again, then checked, filled and rescored."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TypeVar

from hydromon.days import Day
from hydromon.decisions import Decision, in_force
from hydromon.months import add_months
from hydromon.pipeline.forecasting.verify import verify_series
from hydromon.pipeline.record.assess import assess_revised
from hydromon.pipeline.record.rewrites import recount_rewrites
from hydromon.pipeline.record.said import said_about
from hydromon.pipeline.record.settle import Settled, settle
from hydromon.pipeline.record.settle.derived import is_within_reach
from hydromon.pipeline.record.settle.reported import Figure
from hydromon.pipeline.work import Work
from hydromon.quality.daily import MEMORY_MONTHS
from hydromon.readings import Completeness, Reading
from hydromon.settings import Settings
from hydromon.store.aliases import aliases_by_code, counting_for
from hydromon.store.assessments import Finding
from hydromon.store.database import Connection
from hydromon.store.days import add_days, days_of, series_lacking_days
from hydromon.store.decisions import decisions_about
from hydromon.store.observations import (
    GAP,
    Observation,
    add_observations,
    current_observations,
    observed_beside,
)
from hydromon.store.ratings import standing_segments
from hydromon.store.revisions import latest_revision
from hydromon.store.stations import Series, ensure_series, find_series

T = TypeVar("T")
Movement = tuple[Observation, Observation]
"""A month before and after a revision."""

_NOTHING_SAID = Settled(None)


@dataclass
class Touched:
    """What a revision bears on."""

    months: dict[Series, set[date]] = field(default_factory=lambda: defaultdict(set))
    curves: set[str] = field(default_factory=set)
    """The stations whose rating curves it changes."""
    first_readings: dict[Series, list[Reading]] = field(default_factory=dict)
    """Of series that had none before, so that a whole record need not be read back."""

    def add(self, series: Series, months: Iterable[date]) -> None:
        self.months[series].update(months)


@dataclass(frozen=True)
class Effect:
    """What a revision did to one series, in the months that it touched or changed."""

    months: dict[date, Movement]
    days: dict[date, tuple[list[Day], list[Day]]]
    """Before and after, where it has any."""
    observed: list[date]
    """The months that now have a value: those among them, and the nearest on each side."""

    @property
    def changed(self) -> bool:
        return any(old != new for old, new in (*self.months.values(), *self.days.values()))

    @property
    def overwritten(self) -> int:
        """How many months that had a value have another, or none."""
        return sum(old.value not in (None, new.value) for old, new in self.months.values())


def revise(
    work: Work, connection: Connection, revision: int, touched: Touched
) -> dict[Series, Effect]:
    """Record what changes as part of `revision`. Stage goes first, as flow may follow from it."""
    _touch_through_aliases(connection, touched)

    def revise_all(group: list[Series]) -> dict[Series, Effect]:
        found = {e: _revise(connection, work.settings, revision, e, touched) for e in group}
        add_observations(connection, revision, {e: _changed(found[e].months) for e in found})
        return found

    effects = revise_all([each for each in touched.months if each.variable == "stage"])
    derived = {series.station: set(effect.months) for series, effect in effects.items()}
    for station in touched.curves:
        for series in find_series(connection, stations=[station], variable="stage"):
            derived[station] = {*derived.get(station, ()), *days_of(connection, series)}
    for station, stages in derived.items():
        _touch_flow(connection, touched, station, stages)
    effects |= revise_all([each for each in touched.months if each not in effects])
    ordered = sorted(effects, key=lambda each: (each.station, each.variable))
    return {series: effects[series] for series in ordered if effects[series].months}


def reassess(
    work: Work, connection: Connection, revised: Collection[Series]
) -> dict[Series, dict[date, Finding]]:
    """Check, fill and rescore series inside the transaction that revised them."""
    recount_rewrites(connection, revised)
    findings = assess_revised(work, connection, list(revised))
    verify_series(connection, revised)
    return findings


def settle_stored(
    connection: Connection, settings: Settings, series: Series, first: date, last: date
) -> dict[date, Settled]:
    """What the standing deliveries and the rulings on days make of these months."""
    return _settle(connection, settings, series, counting_for(connection, series), first, last)


def _settle(
    connection: Connection,
    settings: Settings,
    series: Series,
    counted: list[Series],
    first: date,
    last: date,
    readings: list[Reading] | None = None,
) -> dict[date, Settled]:
    said = said_about(connection, series, counted, (first, last), at_hand=readings)
    if said.curves:
        said = replace(said, stages=_stages(connection, series.station, first, last))
    rules = Completeness(settings.ingest.mean_share, settings.ingest.sum_share)
    return settle(said, rules, first, last)


def record_missing_days(connection: Connection, settings: Settings) -> None:
    """Give a database of release 1.0 its days. Its months stay as they are, until a reread."""
    for series in series_lacking_days(connection):
        settled = settle_stored(connection, settings, series, date(1000, 1, 1), date(9000, 1, 1))
        days = {month: each.days for month, each in settled.items() if each.days}
        add_days(connection, latest_revision(connection), series, days)


def _touch_through_aliases(connection: Connection, touched: Touched) -> None:
    aliases = aliases_by_code(connection)
    for series, months in list(touched.months.items()):
        if alias := aliases.get(series.station):
            [counted_for] = ensure_series(connection, [(alias.station, series.variable)]).values()
            touched.add(counted_for, months)
    touched.curves |= {aliases[code].station for code in touched.curves & aliases.keys()}


def _touch_flow(connection: Connection, touched: Touched, station: str, months: set[date]) -> None:
    curves = list(standing_segments(connection, station))
    if station not in touched.curves or not find_series(
        connection, stations=[station], variable="flow"
    ):
        months = {month for month in months if curves and is_within_reach(month, curves)}
    if months:
        [flow] = ensure_series(connection, [(station, "flow")]).values()
        touched.add(flow, months)


def _stages(connection: Connection, station: str, first: date, last: date) -> dict[date, list[Day]]:
    """A month that an operator rejected gives no flow."""
    for series in find_series(connection, stations=[station], variable="stage"):
        months = current_observations(connection, series, first, last)
        days = days_of(connection, series, first, last)
        return {month: days[month] for month in days if months.get(month, GAP).quality != "bad"}
    return {}


def _revise(
    connection: Connection, settings: Settings, revision: int, series: Series, revised: Touched
) -> Effect:
    """Store its days, and leave its months to be stored in bulk.

    Days are screened against the months before them, so later months are settled again too.
    """
    touched = revised.months[series]
    first, last = add_months(min(touched), -1), add_months(max(touched), MEMORY_MONTHS + 1)
    counted = counting_for(connection, series)
    at_hand = revised.first_readings.get(series) if counted == [series] else None
    settled = _settle(connection, settings, series, counted, first, last, at_hand)
    observations = current_observations(connection, series, first, last)
    stored_days = days_of(connection, series, first, last)
    decisions = decisions_about(connection, counted, on_days=False)
    months, days = {}, {}
    for month in sorted({*touched, *stored_days, *(m for m in settled if settled[m].days)}):
        now = settled.get(month, _NOTHING_SAID)
        old, new = observations.get(month, GAP), _observation(now.figure, decisions.get(month, ()))
        new = old if _same(old, new) else new
        pair = stored_days.get(month, []), list(now.days)
        if (month in touched and month in settled) or new != old or pair[0] != pair[1]:
            months[month] = old, new
            if any(pair):
                days[month] = pair
    add_days(connection, revision, series, _changed(days))
    observations |= _changed(months)
    observed = [month for month, each in observations.items() if each.value is not None]
    return Effect(months, days, sorted(observed + observed_beside(connection, series, first, last)))


def _changed(pairs: Mapping[date, tuple[T, T]]) -> dict[date, T]:
    return {month: new for month, (old, new) in pairs.items() if new != old}


def _observation(figure: Figure | None, decisions: Sequence[Decision]) -> Observation:
    if figure is None:
        return GAP
    origin = figure.source, figure.borne_out
    if decision := decisions and in_force(decisions, figure.value):
        return Observation(decision.value, decision.quality, decision.test, *origin)
    return Observation(figure.value, figure.doubt and "suspect", figure.doubt, *origin)


def _same(old: Observation, new: Observation) -> bool:
    """Rounding in a sum or a change of units is no revision, nor is what release 1.0 left out."""
    if old.value is None or new.value is None:
        return old == new
    said = new._replace(borne_out=None) if old.borne_out is None else new
    return math.isclose(old.value, new.value, rel_tol=1e-11) and old[1:] == said[1:]
