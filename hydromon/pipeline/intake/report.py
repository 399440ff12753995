"""What a delivery or a retraction did to the record, in figures and in words."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from hydromon.messages import Message, joined, shortened
from hydromon.pipeline.intake.revise import Movement
from hydromon.store.assessments import Finding
from hydromon.store.observations import GAP, Observation
from hydromon.store.stations import Series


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


@dataclass(frozen=True)
class IngestReport:
    name: str
    delivery: int | None = None
    """None after a dry run."""
    repeated: bool = False
    """The same file is already `delivery`, so nothing was done."""
    formats: tuple[Message, ...] = ()
    series: list[SeriesReport] = field(default_factory=list)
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


def report_series(
    series: Series, movements: Mapping[date, Movement], findings: Mapping[date, Finding]
) -> SeriesReport:
    first, last = min(movements), max(movements)
    kinds = Counter(_kind(*movement) for movement in movements.values())
    within = {month: found for month, found in findings.items() if first <= month <= last}
    flags = (found for month, found in within.items() if found.quality and month in movements)
    return SeriesReport(
        series.station,
        series.variable,
        first,
        last,
        new=kinds["new"],
        revised=kinds["revised"],
        unchanged=kinds["unchanged"],
        incomplete=kinds["incomplete"],
        filled=sum(found.quality is None for found in within.values()),
        flags=dict(Counter(f"{flag.quality} {flag.test}" for flag in flags).most_common()),
        revisions=[
            (month, old.value, new.value)
            for month, (old, new) in sorted(movements.items())
            if _kind(old, new) == "revised"
        ],
    )


def describe_series(reports: Sequence[SeriesReport]) -> Iterator[object]:
    named = Message("%(station)s %(variable)s, %(counts)s")
    yield from shortened(
        [named.filled(station=e.station, variable=e.variable, counts=_counts([e])) for e in reports]
    )
    if len(reports) > 1:
        yield Message(
            "In all, %(count)s series, %(counts)s", count=len(reports), counts=_counts(reports)
        )


def _kind(old: Observation, new: Observation) -> str:
    if old == new:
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
