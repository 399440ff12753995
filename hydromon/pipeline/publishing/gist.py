"""What a reader takes from a bulletin, and whether a revision changes that enough to tell them."""

from typing import Any

from hydromon.reports.bulletin import Bulletin, Entry, latest_condition
from hydromon.reports.bulletin.condition import observed_values
from hydromon.variables import variable_named

Gist = dict[str, Any]

_MONTHS_SHOWN = 12
_TRIFLE = 0.1
"""Of a record's mean. Smaller values are compared with this, or any drop of rain would matter."""
_EARLIER_MONTHS = 4
"""So many times the tolerance, for the months before the last."""
_ACROSS_CLASSES = 0.4
"""And for a last month that changed its class."""


def gist_of_bulletin(bulletin: Bulletin) -> Gist:
    return {
        f"{entry.variable} {entry.station.code}": _of_entry(entry, bulletin.reference)
        for entry in bulletin.entries
    }


def is_minor(before: Gist | None, after: Gist, tolerance: float) -> bool:
    """`before` is of the last edition that readers were told of, so small changes add up."""
    if before is None or not tolerance or before.keys() != after.keys():
        return False
    return not any(_matters(before[series], after[series], tolerance) for series in after)


def _of_entry(entry: Entry, reference: tuple[int, int]) -> Gist:
    observed = observed_values(entry.record)
    last = latest_condition(entry.record, entry.variable, reference)
    if last is None:
        return {"facts": []}
    low, high = entry.low_threshold, entry.high_threshold
    crossed = [low is not None and last.value < low, high is not None and last.value > high]
    reported = entry.reported
    signed = variable_named(entry.variable).signed
    return {
        "facts": [
            str(reported.index[-1]),
            str(reported["quality"].iloc[-1]),
            *crossed,
            entry.model,
            *(level.name for level in entry.indicators.reached),
        ],
        "class": last.class_name,
        # A stage's zero is arbitrary, so its changes are measured against its spread.
        "unit": float(observed.std(ddof=0) if signed else _TRIFLE * observed.mean()),
        "signed": signed,
        "last": last.value,
        "months": {str(month): value for month, value in observed[-_MONTHS_SHOWN:].items()},
        "medians": entry.forecasts[entry.model]["q50"].tolist() if entry.model else [],
    }


def _matters(old: Gist, new: Gist, tolerance: float) -> bool:
    if old["facts"] != new["facts"] or not new["facts"]:
        return bool(old["facts"] != new["facts"])

    def differ(one: float, other: float, times: float = 1) -> bool:
        size = old["unit"] if old["signed"] else max(one, old["unit"])
        return bool(abs(one - other) > times * tolerance * size)

    months = old["months"].keys() & new["months"].keys()
    return (
        differ(old["last"], new["last"], 1 if old["class"] == new["class"] else _ACROSS_CLASSES)
        or any(differ(old["months"][m], new["months"][m], _EARLIER_MONTHS) for m in months)
        or any(map(differ, old["medians"], new["medians"]))
    )
