"""Arrays in Postgres' binary form: a header, then each element after its length."""

import struct
from collections.abc import Sequence

import numpy as np
import numpy.typing as npt

ELEMENT = np.dtype([("bytes", ">i4"), ("value", ">f8")])
_FLOAT8, _TEXT, _NULL = 701, 25, struct.pack(">i", -1)
_pack_element = struct.Struct(">id").pack


def pack(values: npt.ArrayLike | None) -> bytes | None:
    if values is None:
        return None
    elements = np.empty(np.shape(values), ELEMENT)
    elements["bytes"], elements["value"] = 8, values
    return _header(elements.shape) + elements.tobytes()


def pack_with_gaps(values: Sequence[float | None]) -> bytes:
    elements = [_NULL if value is None else _pack_element(8, value) for value in values]
    return _header([len(values)]) + b"".join(elements)


def pack_texts(texts: Sequence[str]) -> bytes:
    elements = [len(each).to_bytes(4) + each for each in map(str.encode, texts)]
    return _header([len(texts)], _TEXT) + b"".join(elements)


def unpack(packed: bytes) -> npt.NDArray[np.float64]:
    """What `array_send` gave, of an array that has no NULL."""
    axes = int.from_bytes(packed[:4])
    shape = struct.unpack_from(f">{2 * axes}i", packed, 12)[::2]
    elements = np.frombuffer(packed, ELEMENT, offset=12 + 8 * axes)
    return elements["value"].astype(float).reshape(shape or 0)


def month_ordinals(days_since_2000: npt.NDArray[np.int32]) -> npt.NDArray[np.int32]:
    """From what `date_send` gave."""
    days = np.datetime64("2000-01-01") + days_since_2000.astype(np.int64)
    return days.astype("datetime64[M]").astype(np.int32)


def _header(shape: Sequence[int], element: int = _FLOAT8) -> bytes:
    bounds = [each for length in shape for each in (length, 1)]
    return struct.pack(f">{3 + len(bounds)}i", len(shape), 1, element, *bounds)
