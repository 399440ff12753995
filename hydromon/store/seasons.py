"""Seasonal forecasts: what an outlook's leading model says of its first months together."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection

from hydromon.store.forecasts import Outlook
from hydromon.store.packed import pack
from hydromon.store.sql import copy_binary, fetch_binary

_TYPES = {
    "outlook": "int8",
    "months": "int2",
    "mean": "float8",
    **dict.fromkeys(("quantiles", "reference", "class_chances"), "bytea"),
    **dict.fromkeys(("threshold", "chance_below"), "float8"),
    "normal_years": "int2[]",
    "usual_chances": "bytea",
}
"""After the outlook, in the order of a Season's fields."""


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


class SeasonChances(NamedTuple):
    series: int
    class_chances: list[float]
    usual_chances: list[float]


def add_seasons(connection: Connection, seasons: Iterable[tuple[int, Season]]) -> None:
    """Each comes after its outlook's number."""
    rows = (
        (outlook, *(pack(v) if _TYPES[name] == "bytea" else v for name, v in vars(season).items()))
        for outlook, season in seasons
    )
    copy_binary(connection, "seasons", _TYPES, rows)


def seasons_of(connection: Connection, outlook: Outlook) -> list[Season]:
    """The shortest first. An outlook made by release 1.0 has none."""
    return seasons_in(connection, [outlook])[outlook.id]


def seasons_in(
    connection: Connection, outlooks: Iterable[Outlook]
) -> dict[int | None, list[Season]]:
    """By outlook id."""
    found: dict[int | None, list[Season]] = {each.id: [] for each in outlooks}
    statement = f"""SELECT {", ".join(_TYPES)} FROM seasons
        WHERE outlook = ANY(CAST(:outlooks AS bigint[])) ORDER BY months"""
    for outlook, *season in fetch_binary(connection, statement, outlooks=list(found)):
        found[outlook].append(Season(*season))
    return found


def chances_from(connection: Connection, origin: date, months: int) -> list[SeasonChances]:
    """For each series, those of the last made of the outlooks that saw furthest."""
    rows = fetch_binary(
        connection,
        """SELECT s.id AS series, class_chances, usual_chances FROM series s, LATERAL (
               SELECT id FROM outlooks WHERE series = s.id AND origin = :origin
               ORDER BY days_seen DESC, id DESC LIMIT 1) latest
           JOIN seasons ON outlook = latest.id AND months = :months
           WHERE usual_chances IS NOT NULL""",
        origin=origin,
        months=months,
    )
    return list(map(SeasonChances._make, rows))
