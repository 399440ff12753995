"""What every hypothesis test returns, and what each asks of its sample."""

from dataclasses import dataclass

import numpy as np

from hydromon.errors import InputError, TooShortError
from hydromon.messages import Message
from hydromon.stats.series import Floats

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Significance:
    statistic: float
    p_value: float

    @property
    def rejects(self) -> bool:
        return self.p_value < SIGNIFICANCE


def usable_sample(values: Floats, at_least: int) -> Floats:
    """The values without their gaps, provided that they are enough and that they vary."""
    known: Floats = values[np.isfinite(values)]
    if len(known) < at_least:
        raise TooShortError(
            Message(
                "the test needs %(at_least)s values and has %(count)s",
                at_least=at_least,
                count=len(known),
            )
        )
    if np.ptp(known) <= 1e-12 * np.abs(known).max():
        raise InputError(Message("the test needs values that vary"))
    return known
