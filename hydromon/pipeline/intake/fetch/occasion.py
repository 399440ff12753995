"""Opening a service, with what it may know of the installation."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import date

from hydromon.pipeline.selection import spelling_among
from hydromon.pipeline.work import Work
from hydromon.sources.registry import SERVICES
from hydromon.sources.service import Occasion, Service
from hydromon.store.aliases import aliases_by_code
from hydromon.store.bookmarks import bookmark_of
from hydromon.store.database import Connection
from hydromon.store.observations import last_month_from
from hydromon.store.stations import find_series, stations_by_code


def station_finder(connection: Connection) -> Callable[[str], str]:
    """From a service's code to that of the station that it stands for, or will."""
    aliases = aliases_by_code(connection)
    spelling = spelling_among(stations_by_code(connection, unlisted=True))
    return lambda code: aliases[at].station if (at := spelling(code)) in aliases else at


@contextmanager
def opened_service(work: Work, name: str, since: date | None = None) -> Iterator[Service]:
    with work.database.snapshot() as connection:
        station_of, aliases = station_finder(connection), aliases_by_code(connection).values()
    telemetry = {each.station: each.code for each in aliases if each.for_telemetry}

    def last_reported(code: str, variable: str) -> date | None:
        with work.database.snapshot() as connection:
            for series in find_series(connection, stations=[station_of(code)], variable=variable):
                return last_month_from(connection, series, ("reviewed", "raw", "reported"))
        return None

    def was_swept(errand: str) -> bool:
        with work.database.snapshot() as connection:
            return bookmark_of(connection, name, errand).swept_on is not None

    occasion = Occasion(
        work.settings,
        work.installation.local(work.now),
        work.installation.service_tokens,
        last_reported,
        lambda code: telemetry.get(station_of(code)),
        was_swept,
        since,
    )
    service = SERVICES[name](occasion)
    with closing(service.client):
        yield service
