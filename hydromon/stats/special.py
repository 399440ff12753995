"""SciPy's special functions, loaded on first use: many commands never need one."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def _on_first_use(name: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(import_module("scipy.special"), name)(*arguments)


chdtrc, chdtri = map(_on_first_use, ("chdtrc", "chdtri"))
digamma, polygamma = map(_on_first_use, ("digamma", "polygamma"))
gammainc, gammaincinv = map(_on_first_use, ("gammainc", "gammaincinv"))
ndtr, ndtri = map(_on_first_use, ("ndtr", "ndtri"))
stdtr, stdtrit = map(_on_first_use, ("stdtr", "stdtrit"))
