"""The segments of rating curves that deliveries carried."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, insert, select

from hydromon.ratings import Segment
from hydromon.store.aliases import codes_at
from hydromon.store.deliveries import Carrier, stands_at
from hydromon.store.sql import columns, execute, fetch_binary
from hydromon.store.tables import rating_segments

# Most stations have none, and this takes far less planning than to ask which stand.
_ANY_OF_THEM = "SELECT FROM rating_segments WHERE station = ANY(:codes) LIMIT 1"


def add_segments(connection: Connection, carrier: Carrier, segments: Sequence[Segment]) -> None:
    if rows := [carrier._asdict() | vars(e) | {"numbers": list(e.numbers)} for e in segments]:
        connection.execute(insert(rating_segments), rows)


def standing_segments(
    connection: Connection, station: str | None = None, revision: int | None = None
) -> dict[Segment, int]:
    """Oldest first, each once, with the last delivery that carried it. Aliases' curves count.

    One station's may be read as they stood at a revision.
    """
    owner, wanted, codes = "coalesce(a.station, r.station)", "true", None
    if station:
        owner, wanted = "CAST(:station AS text)", "r.station = ANY(:codes)"
        codes = list(codes_at(connection, station, revision))
        if not fetch_binary(connection, _ANY_OF_THEM, codes=codes):
            return {}
    own = ", ".join(f"r.{e.name}" for e in columns(rating_segments, Segment) if e.name != "station")
    statement = f"""SELECT delivery, {owner} AS station, {own}
        FROM rating_segments r LEFT JOIN aliases a ON a.code = r.station
        WHERE {wanted} AND {stands_at("r", revision)} ORDER BY delivery, id"""
    rows = execute(connection, statement, station=station, codes=codes, revision=revision)
    segments: dict[Segment, int] = {}
    for row in rows.mappings():
        fields: dict[str, Any] = {**row, "numbers": tuple(row["numbers"])}
        delivery, segment = fields.pop("delivery"), Segment(**fields)
        segments.pop(segment, None)
        segments[segment] = delivery
    return segments


def stations_rated_by(connection: Connection, delivery: int) -> set[str]:
    return set(connection.scalars(select(rating_segments.c.station).filter_by(delivery=delivery)))
