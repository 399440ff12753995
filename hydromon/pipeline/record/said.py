"""Reading what was said about a series, for `settle/` to make days and months of."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from operator import attrgetter

from hydromon.months import add_months
from hydromon.pipeline.record.settle import Said
from hydromon.quality.daily import MEMORY_MONTHS
from hydromon.readings import Reading
from hydromon.store.database import Connection
from hydromon.store.days import days_of
from hydromon.store.decisions import decisions_about
from hydromon.store.ratings import standing_segments
from hydromon.store.readings import standing_readings
from hydromon.store.stations import Series
from hydromon.store.timed import standing_timed


def said_about(
    connection: Connection,
    series: Series,
    counted: Sequence[Series],
    span: tuple[date, date],
    revision: int | None = None,
    at_hand: Sequence[Reading] | None = None,
) -> Said:
    """Of these months, now or at a revision. The stages that its curves need are left to add.

    Readings `at_hand` are those of its only delivery.
    """
    first, last = span
    readings: dict[date, list[list[Reading]]] = {}
    if at_hand is None:
        for month, stored in standing_readings(connection, counted, first, last, revision).items():
            deliveries = groupby(stored, attrgetter("carrier"))
            readings[month] = [[each.reading for each in group] for _, group in deliveries]
    for reading in at_hand or ():
        readings.setdefault(reading.month, [[]])[0].append(reading)
    is_flow = series.variable == "flow"
    memory = add_months(first, -MEMORY_MONTHS), add_months(first, -1)
    return Said(
        series.variable,
        readings=readings,
        timed=standing_timed(
            connection, counted, add_months(first, -1), add_months(last, 1), revision
        ),
        curves=list(standing_segments(connection, series.station, revision)) if is_flow else [],
        decisions=decisions_about(connection, counted, on_days=True, revision=revision),
        earlier=days_of(connection, series, *memory, revision=revision),
    )
