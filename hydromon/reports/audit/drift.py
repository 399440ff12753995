"""Stations whose forecasts have lately become worse than they used to be."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from hydromon.reports.audit.groups import REFERENCE, Group, Sample
from hydromon.reports.audit.pairs import Pairs
from hydromon.stats.scores import change
from hydromon.stats.series import Floats

RECENT_MONTHS = 24
_MIN_RECENT, _MIN_EARLIER = 12, 24
# A smaller fall is not worth a visit, however certain.
_NOTABLE_FALL = 0.1


@dataclass(frozen=True)
class Decline:
    station: str
    name: str | None
    variable: str
    model: str
    score: Literal["skill", "coverage"]
    earlier: float
    earlier_pairs: int
    recent: float
    recent_pairs: int
    p_value: float


@dataclass(frozen=True)
class Drift:
    series: int
    tested: int
    flags: list[Decline]


def find_drift(pairs: Pairs | pd.DataFrame) -> Drift:
    """Test each series' main model at its shortest lead, allowing for the number of tests."""
    by_series = [list(_changes(group)) for group in Pairs.of(pairs).groups(["station"])]
    changes = [each for found in by_series for each in found]
    stands = change.discoveries(np.array([each.p_value for each in changes]))
    flags = [
        each
        for each, real in zip(changes, stands, strict=True)
        if real and each.earlier - each.recent >= _NOTABLE_FALL
    ]
    return Drift(len(by_series), sum(map(bool, by_series)), flags)


def _changes(group: Group) -> Iterator[Decline]:
    model = group.main_model
    sample = group.samples[model].first_lead()
    who = (group.labels["station"], sample.name, group.labels["variable"], model)
    start = sample["month"].max() - RECENT_MONTHS

    def halves(whole: Sample) -> list[Sample]:
        earlier, recent = whole.where(whole["month"] <= start), whole.where(whole["month"] > start)
        enough = earlier.pairs >= _MIN_EARLIER and recent.pairs >= _MIN_RECENT
        return [earlier, recent] if enough else []

    if parts := halves(sample):
        before, after = (part["pit_coverage90"] for part in parts)
        p_value = change.rate_rose(1 - before, 1 - after)
        yield Decline(
            *who, "coverage", before.mean(), len(before), after.mean(), len(after), p_value
        )
    if model != REFERENCE and (parts := halves(sample.alongside(group.reference)[0])):
        skills = [part.against(group.reference).skill().value for part in parts]
        before, after = (_relative_loss(*part.alongside(group.reference)) for part in parts)
        p_value = change.mean_rose(before, after)
        yield Decline(*who, "skill", skills[0], len(before), skills[1], len(after), p_value)


def _relative_loss(own: Sample, reference: Sample) -> Floats:
    """From -1 to 1 for each pair, so that one flood cannot raise a flag."""
    total: Floats = own["crps"] + reference["crps"]
    excess: Floats = own["crps"] - reference["crps"]
    return excess / np.where(total > 0, total, 1.0)
