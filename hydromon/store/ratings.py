"""The segments of rating curves that deliveries carried."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Connection, func, insert, literal, select, text

from hydromon.ratings import Segment
from hydromon.store.aliases import codes_at
from hydromon.store.deliveries import Carrier, stands_at
from hydromon.store.sql import among, columns, execute
from hydromon.store.tables import aliases, rating_segments


def add_segments(connection: Connection, carrier: Carrier, segments: Sequence[Segment]) -> None:
    if rows := [carrier._asdict() | vars(e) | {"numbers": list(e.numbers)} for e in segments]:
        connection.execute(insert(rating_segments), rows)


def standing_segments(
    connection: Connection, station: str | None = None, revision: int | None = None
) -> dict[Segment, int]:
    """Oldest first, each once, with the last delivery that carried it. Aliases' curves count.

    One station's may be read as they stood at a revision.
    """
    owner: ColumnElement[str] = func.coalesce(aliases.c.station, rating_segments.c.station)
    wanted = owner == func.coalesce(station, owner)
    if station and revision is not None:
        owner = literal(station)
        wanted = among(rating_segments.c.station, codes_at(connection, station, revision))
    own = (each for each in columns(rating_segments, Segment) if each.name != "station")
    found = select(rating_segments.c.delivery, owner.label("station"), *own).outerjoin(
        aliases, aliases.c.code == rating_segments.c.station
    )
    standing = found.where(text(stands_at("rating_segments", revision)), wanted)
    ordered = standing.order_by("delivery", rating_segments.c.id)
    segments: dict[Segment, int] = {}
    for row in execute(connection, ordered, revision=revision).mappings():
        fields: dict[str, Any] = {**row, "numbers": tuple(row["numbers"])}
        delivery, segment = fields.pop("delivery"), Segment(**fields)
        segments.pop(segment, None)
        segments[segment] = delivery
    return segments


def stations_rated_by(connection: Connection, delivery: int) -> set[str]:
    return set(connection.scalars(select(rating_segments.c.station).filter_by(delivery=delivery)))
