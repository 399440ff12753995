"""Seasonal forecasts: what an outlook's leading model says of its first months together."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, insert, select

from hydromon.store import tables
from hydromon.store.forecasts import Outlook
from hydromon.store.sql import columns, fetch


@dataclass(frozen=True)
class Season:
    months: int
    mean: float
    quantiles: list[float]
    reference: list[float] | None
    """The quantiles of the same season in earlier years. None, as is the next, if they are few."""
    class_chances: list[float] | None
    threshold: float | None
    chance_below: float | None
    """Of any one of its months falling under the threshold."""
    normal_years: list[int] | None = None
    """The reference period that its classes are of."""
    usual_chances: list[float] | None = None


@dataclass(frozen=True)
class SeasonChances:
    series: int
    class_chances: list[float]
    usual_chances: list[float]


def add_seasons(connection: Connection, outlook: int, seasons: Iterable[Season]) -> None:
    if rows := [{"outlook": outlook, **vars(season)} for season in seasons]:
        connection.execute(insert(tables.seasons), rows)


def seasons_of(connection: Connection, outlook: Outlook) -> list[Season]:
    """The shortest first. An outlook made by release 1.0 has none."""
    found = select(*columns(tables.seasons, Season)).filter_by(outlook=outlook.id)
    return fetch(connection, Season, found.order_by("months"))


def chances_from(connection: Connection, origin: date, months: int) -> list[SeasonChances]:
    """For each series, those of the last made of the outlooks that saw furthest."""
    return fetch(
        connection,
        SeasonChances,
        """SELECT s.id AS series, class_chances, usual_chances FROM series s, LATERAL (
               SELECT id FROM outlooks WHERE series = s.id AND origin = :origin
               ORDER BY days_seen DESC, id DESC LIMIT 1) latest
           JOIN seasons ON outlook = latest.id AND months = :months
           WHERE usual_chances IS NOT NULL""",
        origin=origin,
        months=months,
    )
