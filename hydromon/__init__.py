"""Read, validate, fill and forecast river data."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hydromon.models import fit
    from hydromon.pipeline.intake.frames import read
    from hydromon.quality import check, fill

__version__ = "1.0.0"
__all__ = ["check", "fill", "fit", "read"]

_HOMES = {
    "fit": "hydromon.models",
    "fill": "hydromon.quality",
    "check": "hydromon.quality",
    "read": "hydromon.pipeline.intake.frames",
}


def __getattr__(name: str) -> Any:
    # Lazy, so that `hydromon --help` does not load the numeric stack.
    if name not in _HOMES:
        raise AttributeError(f"module 'hydromon' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
