"""Daily flow from daily stage, through a station's rating curves."""

from collections.abc import Sequence
from datetime import date, timedelta

from hydromon.days import BEYOND_CURVE, EXPIRED_CURVE, NO_DAY, OFF_THE_GAUGE, Day
from hydromon.months import add_months
from hydromon.ratings import Segment

_FURTHEST = 0.25
"""How far a curve is carried past its range, as a share of that range."""
_LONGEST = timedelta(days=731)
"""How long a station's last curve is used after it has expired."""


def derived_days(month: date, stages: Sequence[Day], segments: Sequence[Segment]) -> list[Day]:
    """`segments` come oldest first. Any flow from outside a curve's range or dates is suspect."""
    end = max(each.last_day for each in segments)
    last = month + timedelta(len(stages) - 1)
    near = [
        each for each in segments if each.first_day <= last and each.last_day >= min(month, end)
    ]
    flows = []
    for number, stage in enumerate(stages):
        day = month + timedelta(number)
        valid = [each for each in near if each.first_day <= min(day, end) <= each.last_day]
        flow = _flow(stage, valid) if valid and day - end <= _LONGEST else NO_DAY
        flows.append(flow.doubted(EXPIRED_CURVE) if day > end and flow.usable else flow)
    return flows


def _flow(stage: Day, valid: list[Segment]) -> Day:
    height = stage.value
    if height is None or stage.quality == "bad":
        return Day(None, "derived", test=OFF_THE_GAUGE) if stage.test == OFF_THE_GAUGE else NO_DAY
    # The nearest; then reviewed before raw; then the latest.
    best = min(reversed(valid), key=lambda each: (each.distance_to(height), -each.level))
    beyond = best.distance_to(height)
    span = max(each.highest for each in valid) - min(each.lowest for each in valid)
    if beyond > _FURTHEST * span:
        return Day(None, "derived", test=BEYOND_CURVE)
    flow = Day(float(f"{best.flow_at(height):.6g}"), "derived")
    if beyond:
        return flow.doubted(BEYOND_CURVE)
    return flow.doubted(stage.test) if stage.quality == "suspect" else flow


def is_within_reach(month: date, segments: Sequence[Segment]) -> bool:
    """Whether any day of a month might get a flow."""
    begun = min(each.first_day for each in segments) < add_months(month, 1)
    return begun and month - max(each.last_day for each in segments) <= _LONGEST
