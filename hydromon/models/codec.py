"""Fitted models to JSON values and back, guided by their dataclasses' annotations.

A field may be a bool, int, float, str, Floats, another dataclass, `X | None`, `tuple[X, ...]`,
`tuple[X, Y]`, `list[X]`, `dict[str, X]` or Any (plain JSON). Nothing may rely on a dict's order.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache, partial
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
    return _builder(kind)(value)


@cache
def _builder(kind: Any) -> Callable[[Any], Any]:
    origin, arguments = get_origin(kind), get_args(kind)
    if kind == Floats:
        return partial(np.array, dtype=float)
    if kind is float:
        return lambda value: math.nan if value is None else float(value)
    parts = [_builder(each) for each in arguments if each not in (NoneType, ...)]
    if origin in (UnionType, Union):
        (other,) = parts
        return lambda value: None if value is None else other(value)
    if origin is tuple and arguments[-1] is not ...:
        return lambda value: tuple(part(item) for part, item in zip(parts, value, strict=True))
    if origin in (tuple, list):
        return lambda value: origin(map(parts[0], value))
    if origin is dict:
        return lambda value: {key: parts[1](item) for key, item in value.items()}
    if isinstance(kind, type) and is_dataclass(kind):
        named = {name: _builder(hint) for name, hint in get_type_hints(kind).items()}
        return lambda value: kind(**{name: named[name](item) for name, item in value.items()})
    return lambda value: value


def rounded(array: Floats, digits: int = 6) -> Floats:
    """Keep `digits` significant digits, so that a large table is short as text."""
    return np.array([float(f"{x:.{digits}g}") for x in array.ravel().tolist()]).reshape(array.shape)
