"""Withdrawing a wrong delivery. It stays on file, and the months it changed are settled again."""

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.intake.keep import touch_all_of
from hydromon.pipeline.intake.report import SeriesReport, report_effects
from hydromon.pipeline.intake.review import required_reason
from hydromon.pipeline.intake.revise import Touched, reassess, revise
from hydromon.pipeline.work import Work
from hydromon.store.deliveries import add_retraction, delivery_numbered
from hydromon.store.revisions import lock_record, new_revision


def retract(work: Work, number: int, why: str) -> list[SeriesReport]:
    with work.database.transaction() as connection:
        lock_record(connection)
        if delivery_numbered(connection, number).retracted_at:
            raise InputError(Message("delivery %(number)s is already retracted", number=number))
        revision = new_revision(connection, "retraction", work.author, required_reason(why))
        add_retraction(connection, number, revision)
        touched = Touched()
        touch_all_of(connection, number, touched)
        effects = revise(work, connection, revision, touched)
        return report_effects(work, effects, reassess(work, connection, effects))
