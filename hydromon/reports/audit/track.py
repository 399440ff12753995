"""One series' track record, for its page in a bulletin."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from hydromon.reports.audit.groups import REFERENCE, Sample
from hydromon.stats.scores.probabilistic import covered

TRACK_NUMBERS = ("observed", "crps", "lower90", "upper90")


class LeadRecord(NamedTuple):
    lead: int
    pairs: int
    skill: float
    skill_low: float
    skill_high: float
    coverage90: float


def track_record(pairs: Mapping[str, npt.NDArray[Any]], model: str) -> list[LeadRecord]:
    """`pairs` has each one's model, lead, origin (an ordinal) and TRACK_NUMBERS."""
    # Within one lead of one series, the origin names the pair.
    columns = {**pairs, "pair": pairs["origin"], "n": np.ones(len(pairs["origin"]), int)}
    inside = covered(pairs["lower90"], pairs["upper90"], pairs["observed"])
    own, reference = (
        Sample(columns, np.flatnonzero(pairs["model"] == name)) for name in (model, REFERENCE)
    )
    rows = []
    for lead in np.unique(own["lead"]).tolist():
        sample = own.where(own["lead"] == lead)
        skill = sample.against(reference.where(reference["lead"] == lead), "crps").skill()
        rows.append(LeadRecord(lead, sample.pairs, *skill, float(inside[sample.rows].mean())))
    return rows
