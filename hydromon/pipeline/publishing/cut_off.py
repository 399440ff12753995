"""The day of the next month up to which a bulletin's forecasts see."""

from datetime import date

from hydromon.months import add_months
from hydromon.pipeline.record.cut_days import PartMonth, part_month
from hydromon.pipeline.work import Work
from hydromon.store.bulletins import latest_edition
from hydromon.store.day_records import load_days
from hydromon.store.drafts import draft_of
from hydromon.store.revisions import latest_revision
from hydromon.store.stations import find_series


def published_day(work: Work, month: date, basin: str | None = None) -> int | None:
    """That of a draft that awaits approval, or else of the latest edition.

    A basin that has neither follows the network.
    """
    with work.database.snapshot() as connection:
        for each in dict.fromkeys([basin, None]):
            if (draft := draft_of(connection, month, each)) and draft.for_approval:
                return draft.cut_off_day
            if edition := latest_edition(connection, month, each):
                return edition.cut_off_day
    return None


def day_to_date(work: Work, month: date, basin: str | None = None) -> int:
    """A published bulletin keeps its own. Last month's first takes the days that are in.

    Those are the days that have ended, up to the last that any series has: with a later cut-off,
    data that are always two days behind would revise every bulletin.
    """
    if (day := published_day(work, month, basin)) is not None:
        return day
    ended = work.today.day - 1 if add_months(month, 1) == work.this_month else 0
    return max((each.reach for each in part_months(work, month, ended).values()), default=0)


def part_months(work: Work, month: date, day: int) -> dict[int, PartMonth]:
    """By series id, for each that has any of the next month's days up to that one."""
    if not day:
        return {}
    following = add_months(month, 1)
    with work.database.snapshot() as connection:
        series, revision = find_series(connection), latest_revision(connection)
        records = load_days(connection, series, revision, following, following)
    parts = {number: part_month(record, month, day) for number, record in records.items()}
    return {number: part for number, part in parts.items() if part.reach}
