"""Screen a daily series for false days."""

from hydromon.quality.daily.screening import DAY_TESTS, Screened, screen_days, screen_whole_record
from hydromon.quality.daily.sight import MEMORY_MONTHS

__all__ = ["DAY_TESTS", "MEMORY_MONTHS", "Screened", "screen_days", "screen_whole_record"]
