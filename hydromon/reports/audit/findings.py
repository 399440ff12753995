"""What the report says of one variable, as plain data."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np
import pandas as pd

from hydromon.reports.audit import metrics
from hydromon.reports.audit.groups import Group, Sample, groups
from hydromon.reports.audit.pairs import PIT_BINS, Pairs
from hydromon.stats.scores import point
from hydromon.stats.scores.comparison import Comparison, Estimate
from hydromon.stats.series import Floats
from hydromon.variables import VARIABLES

Calibration = Literal["unknown", "narrow", "fair", "wide"]
_COVERAGE_TOLERANCE = 0.03
# In fewer pairs, a sound 90% interval can go without a miss.
_PAIRS_TO_CALL_WIDE = 50
_MOST_POINTS = 600
_DRAWN = ("lead", "month", "mean", "lower90", "upper90", "observed")


@dataclass(frozen=True)
class Performance:
    """How one model did in one group."""

    model: str
    pairs: int
    origins: int
    matched: bool
    skill: Estimate
    class_skill: Estimate
    coverage: float
    pit_coverage: float
    pit_shares: list[float]
    sample: Sample
    """Only the columns that were asked to be kept."""

    @classmethod
    def of(cls, group: Group, model: str, kept: Sequence[str] = ()) -> Self:
        sample = group.samples[model]
        return cls(
            model,
            sample.pairs,
            origins=len(np.unique(sample["origin"])),
            matched=model in group.matched,
            skill=sample.against(group.reference).skill(),
            class_skill=sample.against(group.reference, "rps").skill(),
            coverage=sample.mean("coverage90"),
            pit_coverage=sample.mean("pit_coverage90"),
            pit_shares=[sample.mean(name) for name in PIT_BINS],
            sample=sample.detached(kept),
        )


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


@dataclass
class Departures:
    """From climatology, in each station's typical ones: a random few, of so many `pairs`."""

    pairs: int = 0
    points: Floats = field(default_factory=lambda: np.empty((0, 3)))
    """A row each: its draw, the forecast's departure and the outcome's."""

    def add(self, group: Group, model: str) -> None:
        own, usual = group.samples[model].alongside(group.reference)
        forecast, observed = own["mean"] - usual["mean"], own["observed"] - usual["mean"]
        scale = np.sqrt(pd.Series(observed**2).groupby(own["series"]).transform("mean").to_numpy())
        scale = np.where(scale > 0, scale, np.nan)
        draws = np.random.default_rng(self.pairs).random(own.pairs)
        new = np.column_stack([draws, forecast / scale, observed / scale])[scale > 0]
        points = np.vstack([self.points, new])
        self.points = points[np.argsort(points[:, 0])[:_MOST_POINTS]]
        self.pairs += own.pairs


@dataclass(frozen=True)
class Findings:
    variable: str
    main: Performance
    calibration: Calibration
    ranking: list[Performance]
    leads: dict[str, dict[int, Performance]]
    """By model, then lead."""
    duel: Duel | None
    duels: dict[int, Duel]
    """By lead."""
    stations: list[StationPerformance]
    departures: dict[int, Departures]
    """The main model's, by lead."""

    def leads_where(self, skill_is: Literal["positive", "negative", "judged"]) -> list[str]:
        """Runs of the main model's leads, such as 1–4 and 7."""
        records = self.leads[self.main.model]
        leads = [lead for lead, record in records.items() if getattr(record.skill, skill_is)]
        starts = [lead for lead in leads if lead - 1 not in leads]
        ends = [lead for lead in leads if lead + 1 not in leads]
        return [f"{a}–{b}" if a < b else str(a) for a, b in zip(starts, ends, strict=True)]


def findings_of(pairs: Pairs) -> list[Findings]:
    """For each variable that has pairs."""
    by_lead = {group.key: group for group in pairs.groups(["lead"])}
    found = {each.labels["variable"]: _pooled(each, by_lead.values()) for each in pairs.groups([])}
    for batch in pairs:
        for group in groups(batch, ["station"]):
            found[group.labels["variable"]].stations.append(_station(group))
        for part in groups(batch, ["lead"], by_lead):
            whole = found[part.labels["variable"]]
            if whole.main.model in part.samples:
                whole.departures[int(part.labels["lead"])].add(part, whole.main.model)
    return [found[variable] for variable in VARIABLES if variable in found]


def _pooled(whole: Group, leads: Iterable[Group]) -> Findings:
    variable = whole.labels["variable"]
    by_lead = {int(e.labels["lead"]): e for e in leads if e.labels["variable"] == variable}
    records = {model: Performance.of(whole, model) for model in whole.samples}
    return Findings(
        variable,
        main=records[whole.main_model],
        calibration=_calibration(records[whole.main_model], whole.samples[whole.main_model]),
        ranking=sorted(records.values(), key=_rank),
        leads={
            model: {
                lead: Performance.of(g, model) for lead, g in by_lead.items() if model in g.samples
            }
            for model in records
        },
        duel=_duel(whole),
        duels={lead: duel for lead, group in by_lead.items() if (duel := _duel(group))},
        stations=[],
        departures={lead: Departures() for lead in by_lead},
    )


def _rank(record: Performance) -> tuple[bool, float]:
    skill = record.skill.value
    return not record.matched, math.inf if math.isnan(skill) else -skill


def _calibration(record: Performance, sample: Sample) -> Calibration:
    """Set the 90% interval's misses against those of a forecaster who misses one in ten."""
    misses, nominal = sample["n"] - sample["pit_coverage90"], 0.1 * sample["n"]
    comparison = Comparison.of(misses, nominal, sample["origin"], int(sample["lead"].max()))
    saved = replace(comparison, pairs=sample.pairs).skill()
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
        first=Performance.of(replace(group, samples={model: first}), model, _DRAWN),
        nse=nse,
        rating=point.nse_rating(nse),
        duel=_duel(group),
    )
