"""What the report says of one variable, as plain data."""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
import pandas as pd

from hydromon.reports.audit import metrics
from hydromon.reports.audit.groups import Group, Sample, groups
from hydromon.stats.scores import point
from hydromon.stats.scores.comparison import Comparison, Estimate

Calibration = Literal["unknown", "narrow", "fair", "wide"]
_COVERAGE_TOLERANCE = 0.03
# In fewer pairs, a sound 90% interval can go without a miss.
_PAIRS_TO_CALL_WIDE = 50


@dataclass(frozen=True)
class Performance:
    """How one model did in one group."""

    model: str
    sample: Sample
    matched: bool
    skill: Estimate
    class_skill: Estimate
    coverage: float
    pit_coverage: float

    @classmethod
    def of(cls, group: Group, model: str) -> Self:
        sample = group.samples[model]
        return cls(
            model,
            sample,
            matched=model in group.matched,
            skill=sample.against(group.reference).skill(),
            class_skill=sample.against(group.reference, "rps").skill(),
            coverage=metrics.coverage(sample, 90),
            pit_coverage=float(metrics.pit_coverage(sample, 90).mean()),
        )

    @property
    def pairs(self) -> int:
        return len(self.sample)

    @property
    def origins(self) -> int:
        return len(np.unique(self.sample["origin"]))


@dataclass(frozen=True)
class Duel:
    """SARIMA's skill with SSA as the reference, on the pairs that they share."""

    pairs: int
    skill: Estimate
    p_value: float


@dataclass(frozen=True)
class StationPerformance:
    code: str
    name: str | None
    overall: Performance
    first: Performance
    """The same model at its shortest lead alone, as is `nse`."""
    nse: float
    rating: float
    duel: Duel | None


@dataclass(frozen=True)
class Findings:
    variable: str
    main: Performance
    reference: Sample
    calibration: Calibration
    ranking: list[Performance]
    leads: dict[str, dict[int, Performance]]
    """By model, then lead."""
    duel: Duel | None
    duels: dict[int, Duel]
    """By lead."""
    stations: list[StationPerformance]

    def leads_where(self, skill_is: Literal["positive", "negative", "judged"]) -> list[str]:
        """Runs of the main model's leads, such as 1–4 and 7."""
        records = self.leads[self.main.model]
        leads = [lead for lead, record in records.items() if getattr(record.skill, skill_is)]
        starts = [lead for lead in leads if lead - 1 not in leads]
        ends = [lead for lead in leads if lead + 1 not in leads]
        return [f"{a}–{b}" if a < b else str(a) for a, b in zip(starts, ends, strict=True)]


def findings_of(prepared: pd.DataFrame) -> Findings:
    """`prepared` holds the pairs of one variable."""
    (whole,) = groups(prepared, [])
    by_lead = {int(group.labels["lead"]): group for group in groups(prepared, ["lead"])}
    records = {model: Performance.of(whole, model) for model in whole.samples}
    return Findings(
        whole.labels["variable"],
        main=records[whole.main_model],
        reference=whole.reference,
        calibration=_calibration(records[whole.main_model]),
        ranking=sorted(records.values(), key=_rank),
        leads={
            model: {
                lead: Performance.of(g, model) for lead, g in by_lead.items() if model in g.samples
            }
            for model in records
        },
        duel=_duel(whole),
        duels={lead: duel for lead, group in by_lead.items() if (duel := _duel(group))},
        stations=[_station(group) for group in groups(prepared, ["station"])],
    )


def _rank(record: Performance) -> tuple[bool, float]:
    skill = record.skill.value
    return not record.matched, math.inf if math.isnan(skill) else -skill


def _calibration(record: Performance) -> Calibration:
    """Set the 90% interval's misses against those of a forecaster who misses one in ten."""
    sample = record.sample
    misses = 1 - metrics.pit_coverage(sample, 90)
    nominal = np.full(len(misses), 0.1)
    saved = Comparison.of(misses, nominal, sample["origin"], int(sample["lead"].max())).skill()
    if not saved.judged:
        return "unknown"
    if abs(record.pit_coverage - 0.9) <= _COVERAGE_TOLERANCE:
        return "fair"
    if saved.negative:
        return "narrow"
    return "wide" if saved.positive and record.pairs >= _PAIRS_TO_CALL_WIDE else "unknown"


def _duel(group: Group) -> Duel | None:
    if not {"sarima", "ssa"} <= group.samples.keys():
        return None
    comparison = group.samples["sarima"].against(group.samples["ssa"])
    return Duel(comparison.pairs, comparison.skill(), comparison.diebold_mariano()[1])


def _station(group: Group) -> StationPerformance:
    model = group.main_model
    sample = group.samples[model]
    first = sample.first_lead()
    nse = metrics.station_score(first, point.nse)
    return StationPerformance(
        group.labels["station"],
        sample.name,
        overall=Performance.of(group, model),
        first=Performance.of(replace(group, samples={model: first}), model),
        nse=nse,
        rating=point.nse_rating(nse),
        duel=_duel(group),
    )
