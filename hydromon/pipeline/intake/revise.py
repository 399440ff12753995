"""Recording a revision: months settled again from their readings and decisions, then assessed."""

import math
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import groupby

from hydromon.pipeline.forecasting.verify import verify_series
from hydromon.pipeline.intake.settle import Settled, settle
from hydromon.pipeline.record.assess import assess_revised
from hydromon.pipeline.work import Work
from hydromon.readings import Completeness
from hydromon.settings import Settings
from hydromon.store.assessments import Finding
from hydromon.store.database import Connection
from hydromon.store.deliveries import StoredReading, standing_readings
from hydromon.store.observations import (
    GAP,
    Decision,
    Observation,
    add_observations,
    current_observations,
    decisions_about,
)
from hydromon.store.scores import with_forecasts
from hydromon.store.stations import Series

ByMonth = dict[date, list[StoredReading]]
Movement = tuple[Observation, Observation]
"""A month before and after a revision."""


def readings_by_month(connection: Connection, series: Series, months: Collection[date]) -> ByMonth:
    standing: ByMonth = {month: [] for month in months}
    for stored in standing_readings(connection, series, min(months), max(months)):
        if stored.reading.month in standing:
            standing[stored.reading.month].append(stored)
    return standing


def delivered(readings: Iterable[StoredReading], settings: Settings) -> Settled | None:
    """What the deliveries make of one month, before any operator's decision."""
    groups = groupby(readings, lambda stored: stored.delivery)
    rules = Completeness(settings.ingest.mean_share, settings.ingest.sum_share)
    return settle([[stored.reading for stored in group] for _, group in groups], rules)


def revise(
    connection: Connection, settings: Settings, revision: int, series: Series, readings: ByMonth
) -> dict[date, Movement]:
    """Settle these months again, and record those that changed as part of `revision`."""
    before = current_observations(connection, series, min(readings), max(readings))
    decisions: dict[date, list[Decision]] = {}
    for decision in decisions_about(connection, series):
        decisions.setdefault(decision.month, []).append(decision)
    movements = {}
    for month, standing in readings.items():
        old = before.get(month, GAP)
        new = _observation(delivered(standing, settings), decisions.get(month, []))
        movements[month] = old, old if _same(old, new) else new
    changed = {month: new for month, (old, new) in movements.items() if new is not old}
    add_observations(connection, revision, series, changed)
    return movements


def reassess(
    work: Work, connection: Connection, revised: Sequence[Series]
) -> dict[Series, dict[date, Finding]]:
    """Check, fill and rescore series inside the transaction that revised them."""
    findings = assess_revised(work, connection, revised)
    for series in with_forecasts(connection, revised):
        verify_series(connection, series)
    return findings


def _observation(settled: Settled | None, decisions: list[Decision]) -> Observation:
    if settled is None:
        return GAP
    for decision in reversed(decisions):
        # Loosely, because ANA spells one value differently from one download to the next.
        if math.isclose(decision.delivered, settled.value, rel_tol=1e-6):
            quality = "bad" if decision.verdict == "rejected" else "good"
            return Observation(decision.value, quality, f"{decision.verdict} by {decision.who}")
    return Observation(settled.value, settled.doubt and "suspect", settled.doubt)


def _same(old: Observation, new: Observation) -> bool:
    """Rounding in a sum or a change of units is no revision."""
    if old.value is None or new.value is None:
        return old == new
    return math.isclose(old.value, new.value, rel_tol=1e-12) and old[1:] == new[1:]
