"""The ingest step: one file into the record, all of it or nothing."""

from collections import defaultdict
from dataclasses import replace

from hydromon.errors import InputError
from hydromon.messages import Message, shortened
from hydromon.pipeline.intake.assumptions import refuse_rewriting
from hydromon.pipeline.intake.keep import keep
from hydromon.pipeline.intake.parse import known_stations, parse
from hydromon.pipeline.intake.report import IndexReport, IngestReport, report_effects
from hydromon.pipeline.intake.revise import Touched, reassess, revise
from hydromon.pipeline.record.rewrites import FEWEST_MONTHS, note_rewrites
from hydromon.pipeline.work import Work
from hydromon.readers import Parsed, ReadOptions
from hydromon.store import deliveries
from hydromon.store.database import Connection
from hydromon.store.deliveries import Carrier
from hydromon.store.indices import standing_indices
from hydromon.store.revisions import lock_record, new_revision
from hydromon.text import printable
from hydromon.workers.process_pool import warm_up

_NO_OPTIONS = ReadOptions()
_LARGE_FILE = 500_000
"""Bytes. Workers can start in the time that so many take to store."""


def ingest(
    work: Work,
    content: bytes,
    name: str,
    options: ReadOptions = _NO_OPTIONS,
    *,
    dry_run: bool = False,
    skip_bad_rows: bool = False,
    why: str | None = None,
    service: str | None = None,
    even_if_repeated: bool = False,
) -> IngestReport:
    """Keep the file, revise the months it changes, then check, fill and rescore their series."""

    def twin_in(connection: Connection) -> int | None:
        if even_if_repeated:
            return None
        return deliveries.standing_twin(connection, content, options.given)

    name, today = printable(name), work.installation.local(work.now).date()
    try:
        with work.database.snapshot() as connection:
            if twin := twin_in(connection):
                return IngestReport(name, twin, repeated=True)
            if len(content) > _LARGE_FILE:
                warm_up()
            informed = replace(options, known=known_stations(connection))
            parsed = parse(
                content, name, informed, work.settings, today, skip_bad_rows=skip_bad_rows
            )
        with work.database.transaction() as connection:
            lock_record(connection)
            if twin := twin_in(connection):
                return IngestReport(name, twin, repeated=True)
            delivery = new_revision(connection, "delivery", work.author, why)
            deliveries.add_delivery(connection, delivery, name, content, options.given, service)
            report = _store(work, connection, delivery, name, parsed)
            if dry_run:
                connection.rollback()
    except MemoryError:
        said = Message("%(file)s: nothing was stored. It needs more memory than is free; split it")
        raise InputError(said.filled(file=name)) from None
    return replace(report, delivery=None) if dry_run else report


def _store(
    work: Work, connection: Connection, delivery: int, name: str, parsed: Parsed
) -> IngestReport:
    touched = Touched()
    indices = standing_indices(connection) if parsed.indices else {}
    codes, new = keep(work, connection, Carrier(delivery), parsed, touched)
    effects = revise(work, connection, delivery, touched)
    assumed: dict[tuple[str, str], set[str]] = defaultdict(set)
    for code, variable, option in parsed.assumptions:
        assumed[codes.get(code, code), variable].add(option)
    guessed = {each: assumed[each.station, each.variable] for each in effects}
    for series in filter(guessed.get, effects):
        refuse_rewriting(name, series, effects[series], guessed[series])
    overwritten = (each for each in effects if effects[each].overwritten >= FEWEST_MONTHS)
    rewritten = note_rewrites(connection, delivery, overwritten)
    respelt = Message("%(code)s was taken for station %(station)s")
    return IngestReport(
        name,
        delivery,
        formats=parsed.formats,
        series=report_effects(work, effects, reassess(work, connection, effects), guessed),
        segments=len(parsed.ratings),
        indices=[IndexReport.of(e, indices.get(e.name, {})) for e in parsed.indices if e.values],
        new_stations=new,
        skipped=[member.message for member in parsed.skipped],
        bad_rows=[problem.message for problem in parsed.problems],
        notes=[
            *shortened([each.message for each in rewritten], 5),
            *(note.message for note in parsed.notes),
            *(respelt.filled(code=code, station=to) for code, to in codes.items() if code != to),
        ],
    )
