"""How past forecasts did.

Issued forecasts and hindcasts are never counted together, nor are those that saw part of their
first month counted with those that did not.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Literal

from hydromon.reports.bulletin.inputs import Entry, Kind, Skill
from hydromon.reports.bulletin.profile import Profile

KINDS: tuple[Kind, ...] = ("issued", "hindcast")
NETWORK_LEADS = (1, 2, 3, 6, 9, 12)
MODERATE_SKILL, GOOD_SKILL = 0.1, 0.3

Grade = Literal["few", "worse", "none", "some", "slight", "moderate", "good"]


@dataclass(frozen=True)
class Verification:
    """Last month's forecast beside what was observed."""

    series: Profile
    median: float
    lower: float
    upper: float
    """The 90% range."""
    observed: float

    @property
    def side(self) -> Literal["under", "inside", "over"]:
        if self.observed < self.lower:
            return "under"
        return "over" if self.observed > self.upper else "inside"


@dataclass(frozen=True)
class LeadSkill:
    """The skill of several series at one lead."""

    lead: int
    pairs: int
    judged: int
    """How many series have enough pairs."""
    skilful: int
    skill: float | None
    """The median over those judged."""
    coverage90: float | None
    verdict: Grade


def verdict_of(skill: Skill) -> Grade:
    """Skill is claimed only if its whole confidence interval is above zero."""
    if skill.skill is None or skill.lower is None or skill.upper is None:
        return "few"
    if skill.lower > 0:
        return _grade(skill.skill)
    return "worse" if skill.upper < 0 else "none"


def is_skilful(skill: Skill) -> bool:
    return verdict_of(skill) in ("slight", "moderate", "good")


def best_record(entry: Entry) -> list[Skill]:
    """One kind's rows by lead: the issued, once they can be judged at as many leads.

    Forecasts that saw part of their first month are shown with their like, if they have any.
    """
    partly_seen = entry.days_seen > 0 and any(row.partly_seen for row in entry.track_record)
    alike = [row for row in entry.track_record if row.partly_seen == partly_seen]
    records = [[row for row in alike if row.kind == kind] for kind in KINDS]
    best = max(records, key=lambda rows: (len(_judged(rows)), len(rows)))
    return sorted(best, key=lambda row: row.lead)


def outcome_of(series: Profile) -> Verification | None:
    forecast, status = series.entry.previous, series.current
    if forecast is None or status is None:
        return None
    return Verification(series, forecast["q50"], forecast["q5"], forecast["q95"], status.value)


def outcomes_by_kind(
    network: Sequence[Profile], partly_seen: bool = False
) -> dict[Kind, list[Verification]]:
    outcomes = defaultdict(list)
    for series in network:
        if (outcome := outcome_of(series)) and bool(series.entry.previous_days_seen) == partly_seen:
            outcomes[series.entry.previous_kind].append(outcome)
    return {kind: outcomes[kind] for kind in KINDS if kind in outcomes}


def skill_by_lead(
    network: Sequence[Profile], partly_seen: bool = False
) -> dict[tuple[str, Kind], list[LeadSkill]]:
    """A table for each variable and kind of forecast that has a record."""
    rows: dict[tuple[str, Kind], dict[int, list[Skill]]] = defaultdict(lambda: defaultdict(list))
    for series in network:
        for row in series.entry.track_record:
            if row.lead in NETWORK_LEADS and row.pairs and row.partly_seen == partly_seen:
                rows[series.entry.variable, row.kind][row.lead].append(row)
    order = sorted(rows, key=lambda key: (key[0], KINDS.index(key[1])))
    return {key: [_pooled(rows[key][lead]) for lead in sorted(rows[key])] for key in order}


def _pooled(rows: list[Skill]) -> LeadSkill:
    judged = _judged(rows)
    skilful = sum(map(is_skilful, judged))
    skill = median(row.skill or 0.0 for row in judged) if judged else None
    covered = [(row.coverage90, row.pairs) for row in rows if row.coverage90 is not None]
    weight = sum(pairs for _, pairs in covered)
    coverage = sum(share * pairs for share, pairs in covered) / weight if weight else None
    verdict: Grade
    if skill is None:
        verdict = "few"
    elif 2 * skilful > len(judged):
        verdict = _grade(skill)
    elif 2 * sum(verdict_of(row) == "worse" for row in judged) > len(judged):
        verdict = "worse"
    else:
        verdict = "some" if skilful else "none"
    pairs = sum(row.pairs for row in rows)
    return LeadSkill(rows[0].lead, pairs, len(judged), skilful, skill, coverage, verdict)


def _judged(rows: Sequence[Skill]) -> list[Skill]:
    return [row for row in rows if verdict_of(row) != "few"]


def _grade(skill: float) -> Grade:
    if skill >= GOOD_SKILL:
        return "good"
    return "moderate" if skill >= MODERATE_SKILL else "slight"
