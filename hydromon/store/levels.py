"""Each series' alert levels."""

from collections import defaultdict

from sqlalchemy import Connection, delete, select

from hydromon.levels import Level
from hydromon.store.sql import execute, save_row, where_given
from hydromon.store.stations import Series
from hydromon.store.tables import levels


def levels_by_series(connection: Connection, series: int | None = None) -> dict[int, list[Level]]:
    """By series id, the lowest first."""
    found: dict[int, list[Level]] = defaultdict(list)
    wanted = select(levels).where(*where_given(levels, series=series))
    for number, *level in execute(connection, wanted.order_by("value", "name")):
        found[number].append(Level(*level))
    return dict(found)


def levels_of(connection: Connection, series: Series) -> list[Level]:
    return levels_by_series(connection, series.id).get(series.id, [])


def save_level(connection: Connection, series: Series, level: Level) -> None:
    save_row(connection, levels, series=series.id, **vars(level))


def drop_level(connection: Connection, series: Series, name: str) -> None:
    execute(connection, delete(levels).filter_by(series=series.id, name=name))
