"""The Box-Cox family, which takes skewed, non-negative values to a scale fit for linear models."""

from dataclasses import dataclass

import numpy as np

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.stats.series import Floats

TRANSFORMS = ("auto", "none", "log", "boxcox")
_RIVER_POWER = 0.25
_TOTAL_POWER = 0.5
_SHIFT_SHARE = 0.01
_CEILING_RATIO = 10.0


@dataclass(frozen=True)
class Transform:
    """((x + shift)^power - 1) / power; the logarithm at power 0; x itself with no power."""

    power: float | None = None
    shift: float = 0.0
    floor: float = 0.0
    """Smaller values are read as this, so that a river's first zero has a logarithm."""
    ceiling: float = 0.0
    """No value comes back above this, however far a model strays on the transformed scale."""

    def forward(self, values: Floats) -> Floats:
        if self.power is None:
            return values
        shifted: Floats = np.maximum(values, self.floor) + self.shift
        if self.power == 0:
            return np.log(shifted)
        return (shifted**self.power - 1) / self.power

    def inverse(self, values: Floats) -> Floats:
        if self.power is None:
            return values
        capped = np.minimum(values, self.forward(np.array(self.ceiling)))
        if self.power == 0:
            shifted = np.exp(capped)
        else:
            shifted = np.maximum(capped * self.power + 1, 0) ** (1 / self.power)
        restored: Floats = np.maximum(shifted - self.shift, 0)
        return restored

    def summary(self) -> dict[str, str | float | None]:
        name = "none" if self.power is None else "boxcox" if self.power else "log"
        return {"name": name, "power": self.power, "shift": self.shift}


def power_transform(values: Floats, power: float) -> Transform:
    """A given power, with a shift only where a logarithm meets zeros."""
    known = values[~np.isnan(values)]
    ceiling = _CEILING_RATIO * float(known.max())
    if power > 0 or ceiling == 0:
        return Transform(power or 1.0, ceiling=ceiling)
    if known.min() > 0:
        return Transform(0.0, floor=float(known.min()) / _CEILING_RATIO, ceiling=ceiling)
    return Transform(0.0, shift=_SHIFT_SHARE * float(known.mean()), ceiling=ceiling)


def likeliest_power(values: Floats) -> float:
    """The power in [0, 1] that makes departures from monthly means most nearly normal.

    This is the profile likelihood of Box and Cox (1964), over the positive values.
    """
    months = np.flatnonzero(values > 0) % 12
    positive = values[values > 0]
    if len(positive) < 24 or np.ptp(positive) == 0:
        return 1.0
    # With a geometric mean of one, the Jacobian is the same for every power.
    scaled = positive / np.exp(np.log(positive).mean())
    counts = np.bincount(months)[months]

    def variance(power: float) -> float:
        transformed = power_transform(scaled, power).forward(scaled)
        return float(np.var(transformed - np.bincount(months, transformed)[months] / counts))

    return min((step / 20 for step in range(21)), key=variance)


def estimate_transform(
    values: Floats, name: str = "auto", *, signed: bool = False, total: bool = False
) -> Transform:
    """The transform called `name` for these monthly values.

    `auto` is a fourth root; a square root for a `total` such as rain, which is less skewed;
    and none for `signed` values.
    """
    if name == "none" or (signed and name == "auto"):
        return Transform()
    if signed:
        raise InputError(
            Message(
                "transform %(name)s cannot take values that may be negative: use 'none'",
                name=repr(name),
            )
        )
    if name == "auto":
        return power_transform(values, _TOTAL_POWER if total else _RIVER_POWER)
    return power_transform(values, 0.0 if name == "log" else likeliest_power(values))
