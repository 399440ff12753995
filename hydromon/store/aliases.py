"""Other codes that stand for a station."""

import re
from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, delete, select

from hydromon.store.sql import execute, fetch, save_row, where_given
from hydromon.store.stations import Series, find_series
from hydromon.store.tables import aliases

_MOVED = re.compile(r"(?:^|; )alias (.+?), (.+?)(?=; alias |$)")


@dataclass(frozen=True)
class Alias:
    code: str
    station: str
    for_telemetry: bool = False
    """Whether ANA is asked for the station's telemetry under this code."""


def aliases_by_code(connection: Connection, station: str | None = None) -> dict[str, Alias]:
    found = select(aliases).where(*where_given(aliases, station=station)).order_by("code")
    return {each.code: each for each in fetch(connection, Alias, found)}


def save_alias(connection: Connection, alias: Alias) -> None:
    save_row(connection, aliases, **vars(alias))


def drop_alias(connection: Connection, code: str) -> None:
    execute(connection, delete(aliases).filter_by(code=code))


def counting_for(connection: Connection, series: Series) -> list[Series]:
    """The series whose deliveries make its record: itself and its aliases'. None, for an alias."""
    return fetch(
        connection,
        Series,
        """SELECT * FROM series WHERE variable = :variable AND station IN (
               SELECT code FROM aliases WHERE station = :station
               UNION
               SELECT :station WHERE NOT EXISTS (SELECT FROM aliases WHERE code = :station))""",
        station=series.station,
        variable=series.variable,
    )


def codes_at(connection: Connection, station: str, revision: int) -> set[str]:
    """The codes whose deliveries counted for a station at a revision.

    Aliases are edited in place. Each that moved data when made or undone is named in the reason
    of a revision, so the later ones are reversed.
    """
    pairs = {(each.code, each.station) for each in aliases_by_code(connection).values()}
    reasons = execute(
        connection,
        """SELECT why FROM revisions r
           WHERE id > :revision AND kind = 'decision' AND starts_with(why, 'alias ')
             AND NOT EXISTS (SELECT FROM decisions WHERE revision = r.id)
             AND NOT EXISTS (SELECT FROM day_decisions WHERE revision = r.id)""",
        revision=revision,
    )
    for why in reasons.scalars():
        pairs ^= set(_MOVED.findall(why))
    return {station} | {code for code, owner in pairs if owner == station}


def counted_at(connection: Connection, series: Series, revision: int) -> list[Series]:
    """`counting_for`, at a revision at which the series' own station was no alias."""
    codes = codes_at(connection, series.station, revision)
    return find_series(connection, stations=codes, variable=series.variable, aliases=True)


def months_carried(connection: Connection, series: Series) -> list[date]:
    """Every month that was ever delivered under the series' own code, or had a value there."""
    rows = execute(
        connection,
        """SELECT month FROM readings WHERE series = :series
           UNION SELECT month FROM timed_readings WHERE series = :series
           UNION SELECT month FROM observations WHERE series = :series""",
        series=series.id,
    )
    return list(rows.scalars())
