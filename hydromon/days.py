"""One day of one series, as everything that was said of it settles it."""

from typing import Literal, NamedTuple

Source = Literal["reviewed", "raw", "reported", "telemetry", "derived", ""]
"""ANA's two levels; any other table; timed values; flow from stage."""

PROVIDER_DOUBT = "provider-doubt"
DUPLICATE = "duplicate-month"
RAW_ONLY = "raw-only"
RUNNING_TOTAL = "running-total"
MISSING_READINGS = "missing-readings"
READINGS_LEFT_OUT = "readings-left-out"
OFF_THE_GAUGE = "off-the-gauge"
BEYOND_CURVE = "beyond-curve"
EXPIRED_CURVE = "expired-curve"
ACCUMULATED = "accumulated"
"""An empty day whose rain is in a later day's total."""
DOUBTS = (
    *(PROVIDER_DOUBT, DUPLICATE, RAW_ONLY, RUNNING_TOTAL, MISSING_READINGS, READINGS_LEFT_OUT),
    *(OFF_THE_GAUGE, BEYOND_CURVE, EXPIRED_CURVE),
)
"""About where a day came from, as against the tests of what it came to."""


class Day(NamedTuple):
    value: float | None = None
    source: Source = ""
    quality: str = "good"
    test: str = ""
    """What decided the quality. An empty day may have one too, which says why it is empty."""

    @property
    def usable(self) -> bool:
        return self.value is not None and self.quality != "bad"

    @property
    def is_ruled(self) -> bool:
        """Whether an operator decided its quality."""
        return " by " in self.test

    @property
    def is_flagged(self) -> bool:
        return self.value is not None and self.quality != "good" and not self.is_ruled

    def doubted(self, test: str) -> "Day":
        """An earlier doubt stands."""
        return self._replace(quality="suspect", test=test) if self.quality == "good" else self


NO_DAY = Day()
