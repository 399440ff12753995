"""From timed values to days: merge by instant, screen, undo counters, judge completeness."""

from hydromon.quality.timed.days import days_from, screened_month

__all__ = ["days_from", "screened_month"]
