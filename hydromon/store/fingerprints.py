"""What a service last said of each day or month, so that what it only repeats is not stored."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from sqlalchemy import Connection, select

from hydromon.store.sql import among, execute, save_rows
from hydromon.store.tables import fingerprints

PIECE_BYTES = 6


class Fingerprint(NamedTuple):
    pieces: frozenset[bytes] = frozenset()
    deliveries: tuple[int, ...] = ()
    """Those that hold them. None does, if they could not be read."""


def fingerprints_of(
    connection: Connection, service: str, errand: str, periods: Collection[str]
) -> dict[str, Fingerprint]:
    found = select(fingerprints).filter_by(service=service, errand=errand)
    return {
        row.period: Fingerprint(_split(row.pieces), tuple(row.deliveries))
        for row in execute(connection, found.where(among(fingerprints.c.period, periods)))
    }


def save_fingerprints(
    connection: Connection, service: str, errand: str, periods: Mapping[str, Fingerprint]
) -> None:
    rows = [
        {
            "service": service,
            "errand": errand,
            "period": period,
            "pieces": b"".join(sorted(pieces)),
            "deliveries": list(deliveries),
        }
        for period, (pieces, deliveries) in periods.items()
    ]
    save_rows(connection, fingerprints, rows)


def _split(packed: bytes) -> frozenset[bytes]:
    return frozenset(packed[at : at + PIECE_BYTES] for at in range(0, len(packed), PIECE_BYTES))
