"""What a test says of each month."""

import numpy as np
import numpy.typing as npt

from hydromon.quality.panel import Mask

Verdicts = npt.NDArray[np.intp]

QUALITIES = ("good", "suspect", "bad")
GOOD, SUSPECT, BAD = range(3)


def graded(*, bad: Mask | bool = False, suspect: Mask | bool = False) -> Verdicts:
    return np.where(bad, BAD, np.where(suspect, SUSPECT, GOOD))
