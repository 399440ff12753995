"""An operator's word on a whole delivery: that it is wrong, or that its changes are right."""

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.intake.keep import touch_all_of
from hydromon.pipeline.intake.report import SeriesReport, report_effects
from hydromon.pipeline.intake.revise import Touched, reassess, revise
from hydromon.pipeline.record.rewrites import confirm_rewrites
from hydromon.pipeline.work import Work
from hydromon.store.deliveries import add_retraction, delivery_numbered
from hydromon.store.revisions import lock_record, new_revision
from hydromon.store.rewrites import Rewrite, open_rewrites
from hydromon.text import required_reason


def retract(work: Work, number: int, why: str) -> list[SeriesReport]:
    """It stays on file, and the months that it changed are settled again."""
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


def confirm(work: Work, number: int) -> list[Rewrite]:
    """Accept the records that it rewrote, so that they hold up no bulletin."""
    with work.database.transaction() as connection:
        lock_record(connection)
        delivery = delivery_numbered(connection, number)
        rewrites = [each for each in open_rewrites(connection) if each.delivery == delivery.id]
        confirm_rewrites(connection, work.author, rewrites)
    return rewrites
