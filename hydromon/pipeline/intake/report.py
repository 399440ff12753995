"""What a delivery or a retraction did to the record, in figures and in words."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise, zip_longest

from hydromon.days import BEYOND_CURVE, EXPIRED_CURVE, NO_DAY, READINGS_LEFT_OUT, Day
from hydromon.messages import Message, joined, shortened
from hydromon.months import add_months, months_between
from hydromon.pipeline.intake.revise import Effect
from hydromon.pipeline.work import Work
from hydromon.readings import IndexReading
from hydromon.store.assessments import Finding
from hydromon.store.observations import GAP, Observation
from hydromon.store.stations import Series

_ASSUMED = {
    "variable": Message("the variable of %(count)s series"),
    "unit": Message("the unit of %(count)s series"),
}
_DAYS = {
    "new": Message("%(count)s new"),
    "revised": Message("%(count)s revised"),
    "lost": Message("%(count)s lost"),
    "suspect": Message("%(count)s suspect"),
    "bad": Message("%(count)s bad"),
    "derived": Message("%(count)s derived from stage"),
    BEYOND_CURVE: Message("%(count)s beyond the curve's range"),
    EXPIRED_CURVE: Message("%(count)s after the curve's last date"),
    READINGS_LEFT_OUT: Message("%(count)s with false readings left out"),
}


@dataclass(frozen=True)
class SeriesReport:
    station: str
    variable: str
    first: date
    last: date
    new: int
    revised: int
    unchanged: int
    incomplete: int
    """Months that have too few days for a value, and so stay gaps."""
    filled: int
    flags: dict[str, int]
    """Open flags on these months, counted by quality and test, such as "bad flat-run"."""
    revisions: list[tuple[date, float | None, float | None]]
    """Each revised month, with its value before and after."""
    lost: int
    """Of the revised months, those that no longer have a value."""
    long_gaps: list[tuple[date, date]]
    """The first and last month of each gap, in or beside these months, that is too long to fill."""
    assumed: list[str]
    """The options that would have settled what was guessed: variable, unit."""
    days: Counter[str]
    """Days counted by the keys of `_DAYS`."""


@dataclass(frozen=True)
class IndexReport:
    name: str
    first: date
    last: date
    new: int
    revised: int

    @staticmethod
    def of(index: IndexReading, before: Mapping[date, float]) -> "IndexReport":
        new = len(index.values.keys() - before.keys())
        revised = sum(before.get(month, value) != value for month, value in index.values.items())
        return IndexReport(index.name, min(index.values), max(index.values), new, revised)

    @property
    def message(self) -> Message:
        said = Message("Index %(name)s, %(first)s to %(last)s: %(new)s new, %(revised)s revised")
        span = {"first": f"{self.first:%Y-%m}", "last": f"{self.last:%Y-%m}"}
        return said.filled(**vars(self) | span)


@dataclass(frozen=True)
class IngestReport:
    name: str
    delivery: int | None = None
    """None after a dry run."""
    repeated: bool = False
    """The same file is already `delivery`, so nothing was done."""
    formats: tuple[Message, ...] = ()
    series: list[SeriesReport] = field(default_factory=list)
    segments: int = 0
    """Of rating curves."""
    indices: list[IndexReport] = field(default_factory=list)
    new_stations: list[str] = field(default_factory=list)
    skipped: list[Message] = field(default_factory=list)
    bad_rows: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    @property
    def headline(self) -> Message:
        if self.repeated:
            said = Message(
                "%(file)s: unchanged. The same file is already delivery %(number)s. "
                "To undo a later one, use `hydromon delivery retract`."
            )
        elif self.delivery:
            said = Message("%(file)s: delivery %(number)s (%(formats)s)")
        else:
            said = Message("%(file)s: dry run, nothing written (%(formats)s)")
        return said.filled(file=self.name, number=self.delivery, formats=joined(", ", self.formats))

    @property
    def message(self) -> Message:
        return joined("\n  ", [self.headline, *self._details()])

    def _details(self) -> Iterator[object]:
        yield from describe_series(self.series)
        if self.segments:
            yield Message("Segments of rating curves: %(count)s", count=self.segments)
        yield from (each.message for each in self.indices)
        if new := self.new_stations:
            codes = joined(", ", shortened(new))
            yield Message("New stations (%(count)s): %(codes)s", count=len(new), codes=codes)
        for label, items in (
            (Message("Skipped: %(item)s"), self.skipped),
            (Message("Bad row left out: %(item)s"), self.bad_rows),
            (Message("Note: %(item)s"), self.notes),
        ):
            yield from (label.filled(item=item) for item in shortened(items))
        if any(each.flags for each in self.series):
            yield Message("`hydromon review` lists the flags.")
        if any(each.days["suspect"] or each.days["bad"] for each in self.series):
            yield Message("`hydromon review days` lists the flagged days.")


def report_effects(
    work: Work,
    effects: Mapping[Series, Effect],
    findings: Mapping[Series, Mapping[date, Finding]],
    assumed: Mapping[Series, set[str]] | None = None,
) -> list[SeriesReport]:
    longest = work.settings.fill.longest_gap
    return [
        _report(series, effect, findings[series], longest, (assumed or {}).get(series, set()))
        for series, effect in effects.items()
    ]


def warnings_about(reports: Sequence[SeriesReport]) -> list[Message]:
    """What the counts of months do not show: values lost, long gaps, guesses and days."""
    told = []
    if lost := sum(each.lost for each in reports):
        told.append(Message("Values lost: %(count)s months no longer have one", count=lost))
    gap = Message("%(station)s %(variable)s, %(first)s to %(last)s")
    if gaps := [
        gap.filled(station=e.station, variable=e.variable, first=f"{a:%Y-%m}", last=f"{b:%Y-%m}")
        for e in reports
        for a, b in e.long_gaps
    ]:
        listed = joined("; ", shortened(gaps, 5))
        told.append(
            Message("Long gaps, not filled: %(count)s (%(gaps)s)", count=len(gaps), gaps=listed)
        )
    if assumed := Counter(option for each in reports for option in each.assumed):
        listed = joined(", ", (_ASSUMED[name].filled(count=n) for name, n in assumed.items()))
        told.append(
            Message("Assumptions: %(count)s (%(listed)s)", count=assumed.total(), listed=listed)
        )
    if days := sum((each.days for each in reports), Counter[str]()):
        counts = (said.filled(count=days[name]) for name, said in _DAYS.items() if days[name])
        told.append(Message("Days: %(counts)s", counts=joined(", ", counts)))
    return told


def describe_series(reports: Sequence[SeriesReport]) -> Iterator[object]:
    named = Message("%(station)s %(variable)s, %(counts)s")
    yield from shortened(
        [named.filled(station=e.station, variable=e.variable, counts=_counts([e])) for e in reports]
    )
    if len(reports) > 1:
        yield Message(
            "In all, %(count)s series, %(counts)s", count=len(reports), counts=_counts(reports)
        )
    yield from warnings_about(reports)


def _kind(old: Observation, new: Observation) -> str:
    """A better source that gives the same value changes nothing that an operator would see."""
    if old[:3] == new[:3]:
        return "incomplete" if old == GAP else "unchanged"
    return "new" if old == GAP else "revised"


def _counts(reports: Sequence[SeriesReport]) -> Message:
    first, last = min(each.first for each in reports), max(each.last for each in reports)
    totals = {
        kind: sum(getattr(each, kind) for each in reports)
        for kind in ("new", "revised", "unchanged", "incomplete", "filled")
    }
    counts = (
        Message("%(new)s new, %(revised)s revised, %(unchanged)s unchanged"),
        totals["incomplete"] and Message("%(incomplete)s incomplete"),
        totals["filled"] and Message("%(filled)s filled"),
    )
    flags = sum((Counter(each.flags) for each in reports), Counter[str]())
    return Message(
        "%(first)s to %(last)s: %(counts)s; flags: %(flags)s",
        first=f"{first:%Y-%m}",
        last=f"{last:%Y-%m}",
        counts=joined(
            ", ", (each.filled(**totals) for each in counts if isinstance(each, Message))
        ),
        flags=", ".join(f"{n} {flag}" for flag, n in flags.most_common()) or Message("none"),
    )


def count_changes(reports: Sequence[SeriesReport]) -> Message:
    new, revised = sum(each.new for each in reports), sum(each.revised for each in reports)
    return Message("%(new)s new, %(revised)s revised", new=new, revised=revised)


def _report(
    series: Series,
    effect: Effect,
    findings: Mapping[date, Finding],
    longest_gap: int,
    assumed: set[str],
) -> SeriesReport:
    months = effect.months
    first, last = min(months), max(months)
    kinds = {month: _kind(*movement) for month, movement in months.items()}
    counts = Counter(kinds.values())
    within = {month: found for month, found in findings.items() if first <= month <= last}
    flags = (found for month, found in within.items() if found.quality and month in months)
    revisions = [
        (m, old.value, new.value) for m, (old, new) in months.items() if kinds[m] == "revised"
    ]
    return SeriesReport(
        series.station,
        series.variable,
        first,
        last,
        new=counts["new"],
        revised=counts["revised"],
        unchanged=counts["unchanged"],
        incomplete=counts["incomplete"],
        filled=sum(found.quality is None for found in within.values()),
        flags=dict(Counter(f"{flag.quality} {flag.test}" for flag in flags).most_common()),
        revisions=revisions,
        lost=sum(after is None for _, _, after in revisions),
        long_gaps=[
            (add_months(before, 1), add_months(after, -1))
            for before, after in pairwise(effect.observed)
            if before <= last and after >= first and months_between(before, after) > longest_gap + 1
        ],
        assumed=sorted(assumed, reverse=True),
        days=Counter(
            kind
            for before, after in effect.days.values()
            if before != after
            for old, new in zip_longest(before, after, fillvalue=NO_DAY)
            if old != new
            for kind in _day_kinds(old, new)
        ),
    )


def _day_kinds(old: Day, new: Day) -> Iterator[str]:
    if old.value != new.value:
        yield "new" if old.value is None else "lost" if new.value is None else "revised"
    if new.is_flagged:
        yield new.quality
    if new.source == "derived" and new.value is not None:
        yield "derived"
    if new.test in _DAYS:
        yield new.test
