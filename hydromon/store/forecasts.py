"""Forecasts, stored in outlooks: all that was forecast for one series from one origin."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal

import numpy as np
from sqlalchemy import Connection, func, select, text

from hydromon.errors import Failure
from hydromon.stats.series import Floats
from hydromon.store import tables
from hydromon.store.column_types import FailuresJson
from hydromon.store.packed import pack, unpack
from hydromon.store.sql import add_rows, copy_binary, execute, fetch_binary
from hydromon.store.stations import Series

Kind = Literal["issued", "hindcast"]

# OFFSET 0 keeps each series on its indexes, whatever the planner believes of the tables' sizes.
_OUTLOOKS = text(
    """SELECT series, origin, kind, revision, version, made_at, recipe, lead_model, failures,
              days_seen, cut_off_day, days_digest, gauges, indices, tempered, id,
              NOT EXISTS (
                  SELECT FROM observations
                  WHERE series = k.series AND revision > k.revision AND month <= origin)
              AND (days_digest IS NULL OR NOT EXISTS (
                  SELECT FROM days
                  WHERE series = k.series AND revision > k.revision AND month <= origin))
              AND (tempered OR NOT EXISTS (
                  SELECT FROM assessments
                  WHERE series = k.series AND replaced_at IS NULL AND quality = 'suspect'
                    AND month BETWEEN origin - 62 AND origin))
              AND NOT EXISTS (
                  SELECT FROM fits JOIN forecasts USING (model)
                  WHERE series = k.series AND trained_through = origin AND on_demand
                    AND outlook = k.id AND fits.id > fit
                    AND options = recipe -> 'models' -> model) AS current
       FROM unnest(CAST(:series AS int[]), CAST(:firsts AS date[]), CAST(:lasts AS date[]))
                wanted(number, first, last),
            LATERAL (
                SELECT * FROM outlooks WHERE series = number AND origin BETWEEN first AND last
                OFFSET 0) k
       ORDER BY origin, id"""
).columns(failures=FailuresJson)


@dataclass(frozen=True)
class Outlook:
    origin: date
    kind: Kind
    revision: int
    version: str
    made_at: datetime
    recipe: dict[str, Any]
    """The settings behind it: the chosen model, every model's options, the longest gap filled."""
    lead_model: str | None
    """The chosen model, or its fallback. None if no model could be fitted."""
    failures: dict[str, Failure]
    """By model, for each that has no forecast."""
    days_seen: int = 0
    """How far into its first month the data that it saw reach. Audits keep those apart."""
    cut_off_day: int = 0
    """How far into that month it might have seen."""
    days_digest: str | None = None
    """Of the series' own days in that month. None if its models read only months."""
    gauges: list[str] = field(default_factory=list)
    """The stations whose rain it was offered."""
    indices: list[str] = field(default_factory=list)
    tempered: bool = True
    """Whether suspect values were held to plausible ones, as they were not in release 1.0."""
    id: int | None = None
    current: bool = True
    """False once the series' data up to the origin are revised, or it is retrained on demand;
    and if it took a suspect value of its last months at its word."""


@dataclass(frozen=True, eq=False)
class Forecast:
    outlook: int
    model: str
    fit: int
    table: Floats
    """A row a lead, in FORECAST_COLUMNS."""


def add_outlooks(connection: Connection, new: Sequence[tuple[Series, Outlook]]) -> list[int]:
    """The caller holds `lock_series`, so that each series' outlooks commit in order."""
    rows = [{"series": series.id, **vars(outlook)} for series, outlook in new]
    for row in rows:
        del row["current"]
    return add_rows(connection, tables.outlooks, rows)


def add_forecasts(connection: Connection, forecasts: Iterable[Forecast]) -> None:
    copy_binary(
        connection,
        "forecasts",
        {"outlook": "int8", "model": "text", "fit": "int8", "mean": "bytea", "quantiles": "bytea"},
        ((e.outlook, e.model, e.fit, pack(e.table[:, 0]), pack(e.table[:, 1:])) for e in forecasts),
    )


def outlooks_of(
    connection: Connection, series: Series, first: date = date.min, last: date = date.max
) -> list[Outlook]:
    """By origin, then in the order they were made."""
    return outlooks_within(connection, {series: (first, last)})[series]


def outlooks_within(
    connection: Connection, spans: Mapping[Series, tuple[date, date]]
) -> dict[Series, list[Outlook]]:
    """`outlooks_of` many series, each with its own first and last origin."""
    rows = execute(
        connection,
        _OUTLOOKS,
        series=[each.id for each in spans],
        firsts=[first for first, _ in spans.values()],
        lasts=[last for _, last in spans.values()],
    )
    found: dict[int, list[Outlook]] = {each.id: [] for each in spans}
    for number, *outlook in rows:
        found[number].append(Outlook(*outlook))
    return {each: found[each.id] for each in spans}


def last_outlooks(
    connection: Connection, series: Series, through: date = date.max
) -> list[Outlook]:
    """Those of its last origin."""
    origin = tables.outlooks.c.origin
    last = select(func.max(origin)).filter_by(series=series.id).where(origin <= through)
    month = connection.scalar(last)
    return outlooks_of(connection, series, month, month) if month else []


def forecasts_in(connection: Connection, outlooks: Iterable[Outlook]) -> list[Forecast]:
    rows = fetch_binary(
        connection,
        """SELECT outlook, model, fit, array_send(mean), array_send(quantiles) FROM forecasts
           WHERE outlook = ANY(CAST(:outlooks AS bigint[])) ORDER BY outlook, model""",
        outlooks=[outlook.id for outlook in outlooks],
    )
    return [
        Forecast(outlook, model, fit, np.column_stack([unpack(mean), unpack(quantiles)]))
        for outlook, model, fit, mean, quantiles in rows
    ]
