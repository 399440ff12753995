"""What a delivery or a retraction did to the record, in figures and in words."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from hydromon.pipeline.intake.revise import Movement
from hydromon.store.assessments import Finding
from hydromon.store.observations import GAP, Observation
from hydromon.store.stations import Series

_MOST_LISTED = 20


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
    formats: tuple[str, ...] = ()
    series: list[SeriesReport] = field(default_factory=list)
    new_stations: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    bad_rows: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def text(self) -> str:
        if self.repeated:
            return (
                f"{self.name}: unchanged. The same file is already delivery {self.delivery}. "
                "To undo a later one, use `hydromon delivery retract`."
            )
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        outcome = f"delivery {self.delivery}" if self.delivery else "dry run, nothing written"
        yield f"{self.name}: {outcome} ({', '.join(self.formats)})"
        yield from describe_series(self.series)
        if self.new_stations:
            shown = ", ".join(shortened(self.new_stations))
            yield f"  New stations ({len(self.new_stations)}): {shown}"
        for label, items in (
            ("Skipped", self.skipped),
            ("Bad row left out", self.bad_rows),
            ("Note", self.notes),
        ):
            yield from (f"  {label}: {item}" for item in shortened(items))
        if any(each.flags for each in self.series):
            yield "  `hydromon review` lists the flags."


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


def describe_series(reports: Sequence[SeriesReport]) -> Iterator[str]:
    yield from (f"  {line}" for line in shortened([_describe(each) for each in reports]))
    if len(reports) > 1:
        yield f"  In all, {len(reports)} series, {_counts(reports)}"


def shortened(items: Sequence[str]) -> list[str]:
    rest = len(items) - _MOST_LISTED
    return [*items[:_MOST_LISTED], f"and {rest} more"] if rest > 1 else list(items)


def _kind(old: Observation, new: Observation) -> str:
    if old == new:
        return "incomplete" if old == GAP else "unchanged"
    return "new" if old == GAP else "revised"


def _describe(report: SeriesReport) -> str:
    return f"{report.station} {report.variable}, {_counts([report])}"


def _counts(reports: Sequence[SeriesReport]) -> str:
    first, last = min(each.first for each in reports), max(each.last for each in reports)
    totals = {
        kind: sum(getattr(each, kind) for each in reports)
        for kind in ("new", "revised", "unchanged", "incomplete", "filled")
    }
    always = ("new", "revised", "unchanged")
    counts = ", ".join(f"{n} {kind}" for kind, n in totals.items() if n or kind in always)
    flags = sum((Counter(each.flags) for each in reports), Counter[str]())
    flagged = ", ".join(f"{count} {flag}" for flag, count in flags.most_common())
    return f"{first:%Y-%m} to {last:%Y-%m}: {counts}; flags: {flagged or 'none'}"
