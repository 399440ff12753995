"""The variables that stations measure. Adding one is a row in VARIABLES."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from hydromon.errors import InputError
from hydromon.messages import Message


@dataclass(frozen=True)
class Variable:
    name: str
    unit: str
    aggregation: Literal["mean", "sum", "samples"]
    """How a month is made: the mean or sum of its days, or the mean of whatever was sampled."""
    lower: float
    """Physical bound of every value, fill and forecast: zero, or minus infinity."""
    plausible: tuple[float, float]
    """A monthly value outside this range cannot have been measured anywhere."""
    conversions: Mapping[str, float]
    """Factors from other units to `unit`."""

    @property
    def signed(self) -> bool:
        """Whether zero is an arbitrary datum, so that logs and ratios mean nothing."""
        return self.lower < 0


_FLOW_UNITS = {"m3/s": 1.0, "l/s": 0.001, "ft3/s": 0.028316846592, "ML/day": 1 / 86.4}
_STAGE_UNITS = {"cm": 1.0, "m": 100.0, "mm": 0.1, "ft": 30.48}
_RAIN_UNITS = {"mm": 1.0, "cm": 10.0, "in": 25.4, "mm/day": 1.0}

VARIABLES = {
    variable.name: variable
    for variable in (
        Variable("flow", "m³/s", "mean", 0.0, (0.0, 400_000.0), _FLOW_UNITS),
        Variable("rain", "mm", "sum", 0.0, (0.0, 9_500.0), _RAIN_UNITS),
        Variable("stage", "cm", "mean", -math.inf, (-5_000.0, 600_000.0), _STAGE_UNITS),
        Variable("turbidity", "NTU", "samples", 0.0, (0.0, 100_000.0), {"ntu": 1.0}),
    )
}


def variable_named(name: str) -> Variable:
    try:
        return VARIABLES[name]
    except KeyError:
        raise InputError(
            Message(
                "unknown variable %(name)s: use %(choices)s",
                name=repr(name),
                choices=", ".join(VARIABLES),
            )
        ) from None
