"""Timed values, packed a month to a row.

A row is four little-endian arrays, one after another and deflated: the seconds since the value
before (for the first, since the month began), the values, the offsets and the grades.
"""

import zlib
from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import numpy as np
from sqlalchemy import Connection

from hydromon.store.deliveries import Carrier, stands_at
from hydromon.store.sql import copy_in, execute, fetch_binary
from hydromon.store.stations import Series
from hydromon.timed import Timed

_TYPES = tuple(map(np.dtype, ("<i4", "<f8", "<i2", "u1")))
_BYTES_EACH = sum(kind.itemsize for kind in _TYPES)
_EPOCH = date(1970, 1, 1)


def add_timed(connection: Connection, carrier: Carrier, series: Series, timed: Timed) -> list[date]:
    """Returns the months that it touches."""
    timed = timed[np.argsort(timed.clock, kind="stable")]
    months, starts = np.unique(timed.clock.astype("datetime64[M]"), return_index=True)
    parts = zip(months.tolist(), starts, [*starts[1:], None], strict=True)
    copy_in(
        connection,
        "timed_readings (delivery, reread, series, month, accumulated, packed)",
        (
            (*carrier, series.id, month, timed.accumulated, _pack(month, timed[start:stop]))
            for month, start, stop in parts
        ),
    )
    return list(months.tolist())


def standing_timed(
    connection: Connection,
    series: Sequence[Series],
    first: date,
    last: date,
    revision: int | None = None,
) -> list[Timed]:
    """Each standing delivery's values in these months, oldest first."""
    rows = fetch_binary(
        connection,
        f"""SELECT delivery, accumulated, month, packed FROM timed_readings r
            WHERE series = ANY(:series) AND month BETWEEN :first AND :last
              AND {stands_at("r", revision)}
            ORDER BY delivery, id""",
        series=[each.id for each in series],
        first=first,
        last=last,
        revision=revision,
    )
    parts = defaultdict(list)
    for delivery, accumulated, month, packed in rows:
        parts[delivery, accumulated].append(_unpack(month, packed))
    deliveries = []
    for (_, accumulated), months in parts.items():
        joined = map(np.concatenate, zip(*months, strict=True)) if months[1:] else months[0]
        clock, values, offsets, grades = joined
        lines = np.zeros(len(clock), np.int32)
        deliveries.append(Timed(clock, values, offsets, grades, lines, accumulated))
    return deliveries


def timed_months(connection: Connection, series: Sequence[Series]) -> list[date]:
    """Those for which any was ever delivered, in order."""
    rows = execute(
        connection,
        "SELECT DISTINCT month FROM timed_readings WHERE series = ANY(:series) ORDER BY month",
        series=[each.id for each in series],
    )
    return list(rows.scalars())


def _pack(month: date, timed: Timed) -> bytes:
    seconds = np.diff(timed.clock, prepend=np.datetime64(month, "s"))
    arrays = zip((seconds, timed.values, timed.offsets, timed.grades), _TYPES, strict=True)
    return zlib.compress(
        b"".join(np.asarray(array).astype(kind).tobytes() for array, kind in arrays), 3
    )


def _unpack(month: date, packed: bytes) -> list[np.ndarray]:
    content, arrays, at = zlib.decompress(packed), [], 0
    count = len(content) // _BYTES_EACH
    for kind in _TYPES:
        arrays.append(np.frombuffer(content, kind, count, at))
        at += count * kind.itemsize
    seconds = arrays[0].astype(np.int64)
    seconds[:1] += 86_400 * (month - _EPOCH).days
    return [np.add.accumulate(seconds).view("datetime64[s]"), *arrays[1:]]
