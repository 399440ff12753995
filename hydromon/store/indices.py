"""What the deliveries said of ocean indices."""

from collections import defaultdict
from datetime import date

from sqlalchemy import Connection, insert

from hydromon.readings import IndexReading
from hydromon.store.deliveries import Carrier, stands, stands_at
from hydromon.store.sql import execute
from hydromon.store.tables import index_readings


def add_index(connection: Connection, carrier: Carrier, index: IndexReading) -> None:
    said = {"name": index.name, "months": list(index.values), "monthly": [*index.values.values()]}
    execute(connection, insert(index_readings), **carrier._asdict(), **said)


def standing_indices(
    connection: Connection, revision: int | None = None
) -> dict[str, dict[date, float]]:
    """By name and month, in order: the last word of the deliveries that stand, or then stood."""
    rows = execute(
        connection,
        f"""SELECT name, months, monthly FROM index_readings r WHERE {stands_at("r", revision)}
            ORDER BY delivery, id""",
        revision=revision,
    )
    indices: dict[str, dict[date, float]] = defaultdict(dict)
    for name, months, values in rows:
        indices[name].update(zip(months, values, strict=True))
    return {name: dict(sorted(indices[name].items())) for name in sorted(indices)}


def index_names(connection: Connection) -> set[str]:
    return set(
        execute(connection, f"SELECT name FROM index_readings r WHERE {stands('r')}").scalars()
    )
