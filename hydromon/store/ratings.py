"""The segments of rating curves that deliveries carried."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, func, insert, select, text

from hydromon.ratings import Segment
from hydromon.store.deliveries import Carrier, stands
from hydromon.store.sql import columns, execute
from hydromon.store.tables import aliases, rating_segments


def add_segments(connection: Connection, carrier: Carrier, segments: Sequence[Segment]) -> None:
    if rows := [carrier._asdict() | vars(e) | {"numbers": list(e.numbers)} for e in segments]:
        connection.execute(insert(rating_segments), rows)


def standing_segments(connection: Connection, station: str | None = None) -> dict[Segment, int]:
    """Oldest first, each once, with the last delivery that carried it. Aliases' curves count."""
    owner = func.coalesce(aliases.c.station, rating_segments.c.station)
    own = (each for each in columns(rating_segments, Segment) if each.name != "station")
    found = select(rating_segments.c.delivery, owner.label("station"), *own).outerjoin(
        aliases, aliases.c.code == rating_segments.c.station
    )
    standing = found.where(text(stands("rating_segments")), owner == func.coalesce(station, owner))
    segments: dict[Segment, int] = {}
    for row in execute(connection, standing.order_by("delivery", rating_segments.c.id)).mappings():
        fields: dict[str, Any] = {**row, "numbers": tuple(row["numbers"])}
        delivery, segment = fields.pop("delivery"), Segment(**fields)
        segments.pop(segment, None)
        segments[segment] = delivery
    return segments


def stations_rated_by(connection: Connection, delivery: int) -> set[str]:
    return set(connection.scalars(select(rating_segments.c.station).filter_by(delivery=delivery)))
