"""Values that came with a time of day, as loggers and telemetry give them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import numpy.typing as npt

NO_OFFSET = np.iinfo(np.int16).min
_TYPES: dict[str, Any] = {
    "clock": "datetime64[s]",
    "values": np.float64,
    "offsets": np.int16,
    "grades": np.uint8,
    "lines": np.int32,
}


@dataclass(frozen=True, eq=False)
class Timed:
    """Parallel arrays, in any order. A missing value says nothing, so it has no place here."""

    clock: npt.NDArray[np.datetime64]
    """The time as the file writes it. It decides the day."""
    values: npt.NDArray[np.float64]
    """In the variable's own unit."""
    offsets: npt.NDArray[np.int16]
    """Minutes east of UTC, or NO_OFFSET."""
    grades: npt.NDArray[np.uint8]
    """The provider's own: 0 good, 1 suspect, 2 bad."""
    lines: npt.NDArray[np.int32]
    accumulated: bool = False
    """Whether the heading suggests a running counter. The values have the last word."""

    @staticmethod
    def of(
        clock: npt.ArrayLike,
        values: npt.ArrayLike,
        *,
        offsets: npt.ArrayLike = NO_OFFSET,
        grades: npt.ArrayLike = 0,
        lines: npt.ArrayLike = 0,
        accumulated: bool = False,
    ) -> "Timed":
        """One number may stand for a whole array. Values that are None or NaN are left out."""
        given = zip((clock, values, offsets, grades, lines), _TYPES.values(), strict=True)
        arrays: Any = np.broadcast_arrays(*(np.asarray(each, kind) for each, kind in given))
        timed = Timed(*arrays, accumulated=accumulated)  # type: ignore[misc]
        return timed[~np.isnan(timed.values)]

    def __len__(self) -> int:
        return len(self.values)

    def between(self, since: np.datetime64, until: np.datetime64) -> "Timed":
        inside = (self.clock >= since) & (self.clock < until)
        return self if inside.all() else self[inside]

    def __getitem__(self, which: Any) -> "Timed":
        return replace(self, **{name: getattr(self, name)[which] for name in _TYPES})
