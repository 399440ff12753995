"""Fitted models to JSON values and back, guided by their dataclasses' annotations.

A field may be a bool, int, float, str, Floats, another dataclass, `X | None`, `tuple[X, ...]`,
`tuple[X, Y]`, `list[X]`, `dict[str, X]` or Any (plain JSON). Nothing may rely on a dict's order.
"""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np

from hydromon.stats.series import Floats


def plain(value: Any) -> Any:
    """JSON-ready: dataclasses become dicts, arrays and tuples lists, non-finite numbers None."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if _all_finite(value) else plain(value.tolist())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    return value


def _all_finite(array: Any) -> bool:
    return array.dtype.kind in "fiub" and bool(np.isfinite(array).all())


def rebuild(kind: Any, value: Any) -> Any:
    """Undo `plain`, for a value annotated as `kind`."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (UnionType, Union):
        (other,) = (argument for argument in arguments if argument is not NoneType)
        return None if value is None else rebuild(other, value)
    if kind == Floats:
        return np.array(value, dtype=float)
    if kind is float:
        return math.nan if value is None else float(value)
    if origin is tuple and arguments[-1] is not ...:
        return tuple(rebuild(*pair) for pair in zip(arguments, value, strict=True))
    if origin in (tuple, list):
        return origin(rebuild(arguments[0], item) for item in value)
    if origin is dict:
        return {key: rebuild(arguments[1], item) for key, item in value.items()}
    if isinstance(kind, type) and is_dataclass(kind):
        hints = _hints(kind)
        return kind(**{name: rebuild(hints[name], item) for name, item in value.items()})
    return value


_hints = cache(get_type_hints)


def rounded(array: Floats, digits: int = 6) -> Floats:
    """Keep `digits` significant digits, so that a large table is short as text."""
    return np.array([float(f"{x:.{digits}g}") for x in array.ravel().tolist()]).reshape(array.shape)
