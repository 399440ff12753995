"""Forecasts, stored in outlooks: all that was forecast for one series from one origin."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import Connection, func, select, text

from hydromon.errors import Failure
from hydromon.store import tables
from hydromon.store.column_types import FailuresJson
from hydromon.store.sql import (
    add_row,
    among,
    columns,
    fetch,
)
from hydromon.store.stations import Series

Kind = Literal["issued", "hindcast"]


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


@dataclass(frozen=True)
class Forecast:
    outlook: int
    model: str
    fit: int
    mean: list[float]
    quantiles: list[list[float]]


def add_outlook(connection: Connection, series: Series, outlook: Outlook) -> int:
    values = {name: value for name, value in vars(outlook).items() if name != "current"}
    return add_row(connection, tables.outlooks, series=series.id, **values)


def add_forecast(connection: Connection, forecast: Forecast) -> None:
    add_row(connection, tables.forecasts, **vars(forecast))


def outlooks_of(
    connection: Connection, series: Series, first: date = date.min, last: date = date.max
) -> list[Outlook]:
    """By origin, then in the order they were made."""
    return fetch(
        connection,
        Outlook,
        text("""SELECT origin, kind, revision, version, made_at, recipe, lead_model, failures, id,
                  days_seen, cut_off_day, days_digest, gauges, indices, tempered,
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
           FROM outlooks k WHERE series = :series AND origin BETWEEN :first AND :last
           ORDER BY origin, id""").columns(failures=FailuresJson),
        series=series.id,
        first=first,
        last=last,
    )


def last_outlooks(
    connection: Connection, series: Series, through: date = date.max
) -> list[Outlook]:
    """Those of its last origin."""
    origin = tables.outlooks.c.origin
    last = select(func.max(origin)).filter_by(series=series.id).where(origin <= through)
    month = connection.scalar(last)
    return outlooks_of(connection, series, month, month) if month else []


def forecasts_in(connection: Connection, outlooks: list[Outlook]) -> list[Forecast]:
    wanted = among(tables.forecasts.c.outlook, [outlook.id for outlook in outlooks])
    found = select(*columns(tables.forecasts, Forecast)).where(wanted)
    return fetch(connection, Forecast, found.order_by("outlook", "model"))
