"""Withdrawing a wrong delivery. It stays on file, and the months it changed are settled again."""

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.intake.report import SeriesReport, report_series
from hydromon.pipeline.intake.review import required_reason
from hydromon.pipeline.intake.revise import readings_by_month, reassess, revise
from hydromon.pipeline.work import Work
from hydromon.store.deliveries import add_retraction, delivery_numbered, months_delivered
from hydromon.store.revisions import lock_record, new_revision
from hydromon.store.stations import find_series


def retract(work: Work, number: int, why: str) -> list[SeriesReport]:
    with work.database.transaction() as connection:
        lock_record(connection)
        if delivery_numbered(connection, number).retracted_at:
            raise InputError(Message("delivery %(number)s is already retracted", number=number))
        revision = new_revision(connection, "retraction", work.author, required_reason(why))
        add_retraction(connection, number, revision)
        months = months_delivered(connection, number)
        movements = {}
        for series in find_series(connection):
            if series.id in months:
                standing = readings_by_month(connection, series, months[series.id])
                movements[series] = revise(connection, work.settings, revision, series, standing)
        findings = reassess(work, connection, list(movements))
    return [report_series(each, moved, findings[each]) for each, moved in movements.items()]
