"""The ingest step: one file into the record, all of it or nothing."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from pathlib import Path

from hydromon.errors import InputError
from hydromon.messages import Message, joined, shortened
from hydromon.months import month_of
from hydromon.pipeline.intake.report import IngestReport, report_series
from hydromon.pipeline.intake.revise import Movement, readings_by_month, reassess, revise
from hydromon.pipeline.intake.stations import complete_station
from hydromon.pipeline.record.cut import current_networks
from hydromon.pipeline.selection import known_spellings
from hydromon.pipeline.work import Work
from hydromon.readers import Limits, Parsed, ReadOptions, Remark, read
from hydromon.readers.options import MEGABYTE
from hydromon.readings import UNSTATED, Reading, is_empty
from hydromon.settings import Settings
from hydromon.station import Station
from hydromon.store import deliveries
from hydromon.store.database import Connection
from hydromon.store.deliveries import StoredReading
from hydromon.store.revisions import lock_record, new_revision
from hydromon.store.stations import Series, ensure_series, stations_by_code
from hydromon.text import printable

_NO_OPTIONS = ReadOptions()


def read_file(path: Path, settings: Settings) -> bytes:
    """A file's bytes. One that is over the limit is refused without being read through."""
    most = settings.ingest.max_file_mb
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > most * MEGABYTE
            # A pipe has no size, so the reading is bounded too.
            content = b"" if too_large else file.read(most * MEGABYTE + 1)
    except OSError as error:
        raise InputError(joined(": ", [path, (error.strerror or str(error)).lower()])) from None
    if too_large:
        raise InputError(
            Message(
                "%(path)s: over the limit of %(most)s MB (the setting ingest.max_file_mb)",
                path=path,
                most=most,
            )
        )
    return content


def ingest(
    work: Work,
    content: bytes,
    name: str,
    options: ReadOptions = _NO_OPTIONS,
    *,
    dry_run: bool = False,
    skip_bad_rows: bool = False,
    why: str | None = None,
) -> IngestReport:
    """Keep the file, revise the months it changes, then check, fill and rescore their series."""
    name = printable(name)
    given = options.given
    with work.database.snapshot() as connection:
        twin = deliveries.standing_twin(connection, content, given)
    if twin:
        return IngestReport(name, twin, repeated=True)
    parsed = _parse(work, content, name, options, skip_bad_rows)
    with work.database.transaction() as connection:
        lock_record(connection)
        if twin := deliveries.standing_twin(connection, content, given):
            return IngestReport(name, twin, repeated=True)
        # Read before anything is written, it can be remembered for the next file of a batch.
        current_networks(work, connection, (reading.variable for reading in parsed.readings))
        delivery = new_revision(connection, "delivery", work.author, why)
        deliveries.add_delivery(connection, delivery, name, content, given)
        report = _store(work, connection, delivery, name, parsed)
        if dry_run:
            connection.rollback()
    return replace(report, delivery=None) if dry_run else report


def _parse(
    work: Work, content: bytes, name: str, options: ReadOptions, skip_bad_rows: bool
) -> Parsed:
    most = work.settings.ingest
    limits = Limits(most.max_file_mb * MEGABYTE, most.max_unzipped_mb * MEGABYTE, most.max_nesting)
    parsed = read(content, name, options, limits)
    _leave_out_the_future(parsed, name, work.installation.local(work.now).date())
    if not parsed.readings or (parsed.problems and not skip_bad_rows):
        heading = Message("%(file)s: nothing was stored. Mend these rows:")
        if parsed.readings:
            heading = Message(
                "%(file)s: nothing was stored. Mend these rows, or leave them out with "
                "--skip-bad-rows:"
            )
        raise InputError(joined("\n  ", [heading.filled(file=name), *shortened(parsed.problems)]))
    return parsed


def _leave_out_the_future(parsed: Parsed, name: str, today: date) -> None:
    """Values that cannot have been measured yet are bad rows; empty rows for them are nothing."""
    kept, causes = [], {}
    for reading in parsed.readings:
        if reading.month > today:
            if not is_empty(reading):
                causes[reading.line] = Message(
                    "%(month)s is in the future", month=f"{reading.month:%Y-%m}"
                )
        # A day's grace, for stations to the east.
        elif reading.month == month_of(today) and _has_days_after(reading, today.day + 1):
            causes[reading.line] = Message(
                "%(month)s has values for days in the future", month=f"{reading.month:%Y-%m}"
            )
        else:
            kept.append(reading)
    parsed.readings = kept
    parsed.problems += [Remark(name, line, cause) for line, cause in sorted(causes.items())]


def _has_days_after(reading: Reading, day: int) -> bool:
    return any(value is not None for value in (reading.days or ())[day:])


def _store(
    work: Work, connection: Connection, delivery: int, name: str, parsed: Parsed
) -> IngestReport:
    known = stations_by_code(connection)
    codes = known_spellings({reading.station for reading in parsed.readings}, known)
    for code, spelt in codes.items():
        told = parsed.stations.get(code, Station(code))
        complete_station(connection, work.author, replace(told, code=spelt))
    incoming: dict[tuple[str, str], list[Reading]] = defaultdict(list)
    for reading in parsed.readings:
        code = codes[reading.station]
        renamed = reading if code == reading.station else replace(reading, station=code)
        incoming[code, reading.variable].append(renamed)
    movements = {
        series: _store_series(work, connection, delivery, series, incoming[key])
        for key, series in ensure_series(connection, incoming).items()
    }
    findings = reassess(work, connection, list(movements))
    return IngestReport(
        name,
        delivery,
        formats=parsed.formats,
        series=[report_series(each, moved, findings[each]) for each, moved in movements.items()],
        new_stations=sorted({*codes.values()} - known.keys()),
        skipped=[member.message for member in parsed.skipped],
        bad_rows=[problem.message for problem in parsed.problems],
        notes=[
            *(note.message for note in parsed.notes),
            *(
                Message("%(code)s was taken for station %(station)s", code=code, station=spelt)
                for code, spelt in codes.items()
                if code != spelt
            ),
        ],
    )


def _store_series(
    work: Work, connection: Connection, delivery: int, series: Series, readings: list[Reading]
) -> dict[date, Movement]:
    """Readings that only repeat what stands are confirmed rather than stored again."""
    groups: dict[tuple[date, int], list[Reading]] = defaultdict(list)
    for reading in readings:
        groups[reading.month, reading.level].append(reading)
    standing = readings_by_month(connection, series, {month for month, _ in groups})
    fresh, confirmed = [], []
    for (month, level), group in groups.items():
        last_word = _last_word(standing[month], level)
        if [stored.reading for stored in last_word] == group:
            confirmed += [stored.id for stored in last_word]
        else:
            fresh += group
    deliveries.add_readings(connection, delivery, series, fresh)
    if confirmed:
        deliveries.add_confirmation(connection, delivery, series, confirmed)
    for reading in fresh:
        standing[reading.month].append(StoredReading(0, delivery, reading))
    return revise(connection, work.settings, delivery, series, standing)


def _last_word(standing: list[StoredReading], level: int) -> list[StoredReading]:
    """The latest delivery's readings at a level. An operator's table answers every level."""
    rivals = [each for each in standing if level in (UNSTATED, each.reading.level)]
    return [each for each in rivals if each.delivery == rivals[-1].delivery]
