"""What a fetch brought, and what it could not."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from hydromon.messages import Message, joined, shortened
from hydromon.pipeline.intake.report import IndexReport, IngestReport, SeriesReport
from hydromon.sources.indices import INDEX


@dataclass
class Fetched:
    """One series, or one index."""

    changes: list[SeriesReport | IndexReport] = field(default_factory=list)
    failure: Message | None = None

    @property
    def message(self) -> Message:
        series = (each for each in self.changes if isinstance(each, SeriesReport))
        days = sum((each.days for each in series), Counter[str]())
        said = Message("days: %(new)s new, %(revised)s revised")
        counted = (days["new"] or days["revised"]) and said.filled(
            new=days["new"], revised=days["revised"]
        )
        ending = self.failure and Message("then failed: %(failure)s", failure=self.failure)
        return joined(", ", [joined("; ", [self._months(), counted]), ending])

    def _months(self) -> Message:
        """One that a later reply of the same fetch completes is still only new."""
        revised, begun = 0, set[date]()
        for each in self.changes:
            again = each.revisions if isinstance(each, SeriesReport) else ()
            revised += each.revised - sum(month in begun for month, *_ in again)
            begun |= {each.last} if each.new else set()
        new = sum(each.new for each in self.changes)
        return Message("%(new)s new, %(revised)s revised", new=new, revised=revised)


@dataclass
class FetchReport:
    series: dict[tuple[str, str], Fetched] = field(default_factory=lambda: defaultdict(Fetched))
    """By code and variable."""
    failures: list[Message] = field(default_factory=list)
    """Those that are no one series'."""
    notes: list[Message] = field(default_factory=list)
    errands: int = 0
    deliveries: int = 0
    advanced: bool = False
    """Whether any errand got further."""
    unfinished: bool = False
    """Its shift ended first."""

    @property
    def failed(self) -> bool:
        return bool(self.failures) or any(each.failure for each in self.series.values())

    @property
    def goes_on(self) -> bool:
        """A shift that was all spent on failures is a failed attempt, and not one cut short."""
        return self.unfinished and (self.advanced or not self.failed)

    def add(self, delivery: IngestReport) -> None:
        self.deliveries += not delivery.repeated
        for each in delivery.series:
            self.series[each.station, each.variable].changes.append(each)
        for index in delivery.indices:
            self.series[index.name, INDEX].changes.append(index)
        self.notes += [Message("Bad row left out: %(item)s", item=e) for e in delivery.bad_rows]

    def fail(self, failure: Message) -> None:
        if failure not in self.failures:
            self.failures.append(failure)

    @property
    def summary(self) -> Message:
        said = Message("Deliveries stored: %(count)s", count=self.deliveries)
        return joined("; ", [said, self.goes_on and Message("more at the next pass")])

    def lines(self) -> Iterator[object]:
        for (code, variable), each in sorted(self.series.items()):
            yield f"{code} {variable}: {each.message}"
        yield from shortened(self.notes)
