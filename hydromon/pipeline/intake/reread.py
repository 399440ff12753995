"""Putting stored files through today's readers. Each keeps its place among the deliveries."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from hydromon.errors import InputError
from hydromon.messages import Message, joined, shortened
from hydromon.pipeline.intake.keep import keep, touch_all_of
from hydromon.pipeline.intake.parse import known_stations, parse
from hydromon.pipeline.intake.report import SeriesReport, describe_series, report_effects
from hydromon.pipeline.intake.revise import Touched, reassess, revise
from hydromon.pipeline.work import Work
from hydromon.readers import Parsed, ReadOptions
from hydromon.readers.input_file import NothingToReadError
from hydromon.store import deliveries
from hydromon.store.database import Connection
from hydromon.store.deliveries import Carrier, Delivery
from hydromon.store.readings import carried_by
from hydromon.store.revisions import lock_record, new_revision


@dataclass
class RereadReport:
    read: int = 0
    revision: int | None = None
    """None if nothing changed, or after a dry run."""
    series: list[SeriesReport] = field(default_factory=list)
    """Those that changed."""
    notes: list[Message] = field(default_factory=list)
    refusals: list[Message] = field(default_factory=list)
    """Of the files that today's readers need an option for. They stand as first read."""

    @property
    def message(self) -> Message:
        heading = Message("Deliveries read again: %(count)s. Nothing was written.")
        if self.revision:
            heading = Message("Deliveries read again: %(count)s, as revision %(revision)s.")
        filled = heading.filled(count=self.read, revision=self.revision)
        return joined("\n  ", [filled, *describe_series(self.series), *shortened(self.notes)])


def reread(work: Work, numbers: Sequence[int] = (), *, dry_run: bool = False) -> RereadReport:
    """All the standing deliveries, or those named, as one revision."""
    report, touched, reads_anew = RereadReport(), Touched(), False
    with work.database.transaction() as connection:
        lock_record(connection)
        wanted = _wanted(connection, numbers)
        revision = new_revision(connection, "reread", work.author)
        for delivery in work.track("Reading", wanted, len(wanted)):
            if (parsed := _parse(work, connection, delivery, report)) is None:
                continue
            before, carrier = carried_by(connection, delivery.id), Carrier(delivery.id, revision)
            touch_all_of(connection, delivery.id, touched)
            deliveries.add_reread(connection, carrier)
            keep(work, connection, carrier, parsed, touched)
            reads_anew |= carried_by(connection, delivery.id) != before
            report.read += 1
        effects = revise(work, connection, revision, touched)
        changed = {series: effect for series, effect in effects.items() if effect.changed}
        report.series = report_effects(work, changed, reassess(work, connection, changed))
        if dry_run or not (changed or reads_anew):
            connection.rollback()
        else:
            report.revision = revision
    return report


def _wanted(connection: Connection, numbers: Sequence[int]) -> list[Delivery]:
    """Oldest first."""
    named = [deliveries.delivery_numbered(connection, each) for each in sorted(set(numbers))]
    if retracted := next((each for each in named if each.retracted_at), None):
        raise InputError(Message("delivery %(number)s is already retracted", number=retracted.id))
    return named or [
        e for e in reversed(deliveries.list_deliveries(connection)) if not e.retracted_at
    ]


def _parse(
    work: Work, connection: Connection, delivery: Delivery, report: RereadReport
) -> Parsed | None:
    """Bad rows are left out, since nobody can mend them now."""
    given = ReadOptions(**deliveries.delivery_options(connection, delivery.id))
    options = replace(given, known=known_stations(connection, before=delivery.id))
    content = deliveries.delivery_content(connection, delivery.id)
    day = work.installation.local(delivery.received_at).date()
    try:
        parsed = parse(content, delivery.name, options, work.settings, day, skip_bad_rows=True)
    except NothingToReadError as error:
        said = Message("Delivery %(number)s now gives no values: %(error)s")
        report.notes.append(said.filled(number=delivery.id, error=error))
        return Parsed()
    except InputError as error:
        said = Message(
            "delivery %(number)s stands as it was first read; if that was wrong, retract it and "
            "ingest it again. %(error)s"
        )
        report.refusals.append(said.filled(number=delivery.id, error=error))
        return None
    report.notes += [Message("Bad row left out: %(item)s", item=each) for each in parsed.problems]
    return parsed
