"""Troubles that could put something wrong in a bulletin, or keep one from going out."""

from collections.abc import Iterator
from datetime import date

from hydromon.messages import Message
from hydromon.months import add_months
from hydromon.pipeline.record.freshness import freshness, last_ended_month, overdue_month
from hydromon.pipeline.record.watch import Watched
from hydromon.pipeline.selection import latest_among
from hydromon.pipeline.work import Work
from hydromon.reports.mail import Doubtful, Held, Trouble
from hydromon.store.bulletins import bulletin_name, latest_edition
from hydromon.store.database import Connection
from hydromon.store.drafts import list_drafts
from hydromon.store.flags import FlagFilter, open_flags
from hydromon.store.observations import record_ends
from hydromon.store.overview import Glance
from hydromon.store.rewrites import open_rewrites
from hydromon.store.subscribers import list_subscribers

Keyed = Iterator[tuple[str, Trouble]]

_FLAG = Message("%(station)s %(variable)s, %(when)s: %(value)s (%(test)s)")


def held_bulletins(work: Work, connection: Connection, series: list[Glance]) -> Keyed:
    for draft in list_drafts(connection):
        if draft.is_overdue(work.now) or work.settings.schedule.wait_for_approval:
            name = bulletin_name(draft.month, draft.basin)
            yield f"draft {name} r{draft.revision}", Held(draft.message)
    month = overdue_month(work.installation, work.now)
    for basin in dict.fromkeys([None, *(each.basin for each in list_subscribers(connection))]):
        shown = (each for each in series if each.in_bulletin and basin in (None, each.basin))
        fresh, name = freshness(shown, month), bulletin_name(month, basin)
        if fresh.late and not fresh.current and not latest_edition(connection, month, basin):
            said = Message("no station of the bulletin has an observation for %(month)s")
            yield f"unreported {name}", Held(said.filled(month=name))


def doubtful_data(
    work: Work, connection: Connection, series: list[Glance], watched: list[Watched]
) -> Keyed:
    for rewrite in open_rewrites(connection):
        yield f"rewrite {rewrite.delivery} {rewrite.series}", Doubtful(rewrite.message)
    ended = last_ended_month(work.installation, work.now)
    closed = {each.code for each in series if each.closed}
    for flag in open_flags(connection, FlagFilter(since=add_months(ended, -2))):
        if flag.month <= ended and flag.station not in closed:
            said = _FLAG.filled(station=flag.station, variable=flag.variable, test=flag.test)
            said = said.filled(when=f"{flag.month:%Y-%m}", value=flag.value)
            yield f"flag {flag.variable} {flag.station} {flag.month}", Doubtful(said)
    for each in watched:
        code, variable = each.series.station, each.series.variable
        # One alert for a fault that goes on from day to day.
        for when, day in each.flagged[-1:]:
            said = _FLAG.filled(station=code, variable=variable, test=day.test)
            yield (
                f"flag day {variable} {code}",
                Doubtful(said.filled(when=str(when), value=day.value)),
            )
    yield from _lone_values(connection, ended)


def _lone_values(connection: Connection, ended: date) -> Keyed:
    ends = record_ends(connection, ended)
    month = latest_among(ends)
    for each in ends:
        if month and each.last > month and each.previous:
            said = Message(
                "%(station)s has a lone value in %(month)s, the first since %(previous)s: is its "
                "year mistyped?",
                station=each.station,
                month=f"{each.last:%Y-%m}",
                previous=f"{each.previous:%Y-%m}",
            )
            yield f"lone {each.station} {each.last}", Doubtful(said)
