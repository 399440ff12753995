"""Removing a station that was made by mistake. Its deliveries stay, and its values are rejected."""

from datetime import date

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.intake.review import Ruling, rule_on
from hydromon.pipeline.intake.revise import Touched, reassess, revise
from hydromon.pipeline.selection import known_spelling, station_coded
from hydromon.pipeline.work import Work
from hydromon.store.aliases import aliases_by_code
from hydromon.store.changes import record_change
from hydromon.store.enrolments import drop_enrolment, list_enrolments
from hydromon.store.observations import current_observations
from hydromon.store.rain_gauges import unlink_station
from hydromon.store.revisions import lock_record, new_revision
from hydromon.store.stations import Duties, duties_of, find_series, save_duties
from hydromon.text import required_reason


def remove_station(work: Work, code: str, why: str) -> int:
    """Returns how many values were rejected, so that no neighbour leans on them."""
    why = required_reason(why)
    with work.database.transaction() as connection:
        lock_record(connection)
        code = station_coded(connection, code).code
        if aliases := list(aliases_by_code(connection, code)):
            raise InputError(
                Message(
                    "station %(code)s has aliases (%(aliases)s): clear them first",
                    code=code,
                    aliases=", ".join(aliases),
                )
            )
        revision, touched, count = (
            new_revision(connection, "decision", work.author, why),
            Touched(),
            0,
        )
        for series in find_series(connection, stations=[code]):
            if months := sorted(current_observations(connection, series, date.min, date.max)):
                count += rule_on(
                    work, connection, revision, Ruling("rejected"), series, months, touched
                )
        reassess(work, connection, revise(work, connection, revision, touched))
        for each in list_enrolments(connection):
            if known_spelling(each.code, [code]) == code:
                drop_enrolment(connection, each)
        unlink_station(connection, code)
        status = duties_of(connection, code).status
        save_duties(connection, code, Duties("removed"))
        record_change(connection, work.author, "station", code, {"status": [status, "removed"]})
    return count
