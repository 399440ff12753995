"""Choosing stations from a service's list, and enrolling them: each later fetch then takes them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from hydromon.errors import HydromonError, NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.intake.fetch.occasion import station_finder
from hydromon.pipeline.intake.fetch.report import FetchReport
from hydromon.pipeline.intake.stations import complete_station
from hydromon.pipeline.work import Work
from hydromon.sources.login import LoginError
from hydromon.sources.service import Offer, Service
from hydromon.station import Station
from hydromon.store.aliases import aliases_by_code
from hydromon.store.database import Connection, DatabaseError
from hydromon.store.enrolments import EVERYTHING, Enrolment, list_enrolments, save_enrolment
from hydromon.store.observations import last_month_from
from hydromon.store.revisions import lock_record
from hydromon.store.stations import find_series, stations_by_code
from hydromon.text import printable


@dataclass(frozen=True)
class Wanted:
    """What an operator names. With nothing named, it is all that is enrolled."""

    stations: Sequence[str] = ()
    service: str | None = None
    state: str | None = None
    basin: str | None = None
    variable: str | None = None
    since: date | None = None

    @property
    def is_by_place(self) -> bool:
        return self.state is not None or self.basin is not None

    @property
    def names_stations(self) -> bool:
        return bool(self.stations) or self.is_by_place


def chosen_offers(work: Work, service: Service, wanted: Wanted, report: FetchReport) -> list[Offer]:
    """With the variables to fetch. A station that cannot be had goes in the report."""
    offers = service.offers(wanted.state, wanted.basin) if wanted.is_by_place else []
    if wanted.variable:
        offers = [each for each in offers if wanted.variable in each.variables]
    if wanted.is_by_place and not offers:
        report.fail(Message("%(service)s lists no operating station there", service=service.title))
    for code in dict.fromkeys(wanted.stations):
        try:
            offers.append(_having(service, _offer(work, service, code), wanted.variable))
        except (LoginError, DatabaseError):
            raise
        except HydromonError as error:
            report.fail(error.message)
    with work.database.snapshot() as connection:
        return list(_without_namesakes(connection, service, wanted, offers, report))


def enrol(work: Work, service: Service, offers: Sequence[Offer]) -> None:
    """A station also keeps the variables that it was enrolled for."""
    with work.database.transaction() as connection:
        lock_record(connection)
        station_of = station_finder(connection)
        earlier = {each.code: each.variables for each in list_enrolments(connection, service.name)}
        for each in offers:
            code, today = each.station.code, service.occasion.today
            named = {*each.variables, *earlier.get(code, ())}
            variables = [name for name in service.variables if name in named]
            save_enrolment(
                connection, Enrolment(service.name, code, variables, each.details, today)
            )
            if not service.comes_whole:
                complete_station(
                    connection, work.author, replace(each.station, code=station_of(code))
                )


def enrol_everything(work: Work, service: Service) -> None:
    whole = Enrolment(service.name, EVERYTHING, [*service.variables], {}, service.occasion.today)
    with work.database.transaction() as connection:
        save_enrolment(connection, whole)


def list_again(work: Work, service: Service, enrolment: Enrolment) -> None:
    """A gauge may have got telemetry or closed. Unless narrowed, it follows what is listed."""
    offer = service.offer(enrolment.code) or Offer(Station(enrolment.code), (), enrolment.details)
    had, has = {*enrolment.variables}, {*offer.variables}
    if has and not had & has:
        had = has
    elif "variables" in enrolment.details and had >= {*enrolment.details["variables"].split()}:
        had |= has
    variables = [name for name in service.variables if name in had]
    listed = Enrolment(
        service.name, enrolment.code, variables, offer.details, service.occasion.today
    )
    with work.database.transaction() as connection:
        save_enrolment(connection, listed)


def _offer(work: Work, service: Service, typed: str) -> Offer:
    """Under its own code or an alias. One that the list lacks is tried if we have the station."""
    with work.database.snapshot() as connection:
        station_of = station_finder(connection)
        station = station_of(typed.strip())
        is_known = bool(station.isprintable() and stations_by_code(connection, [station]))
        aliases = aliases_by_code(connection, station) if is_known else {}
    for code in (typed, *aliases) if service.comes_whole else (typed,):
        if offer := service.offer(service.spelt(code)):
            return offer
    if is_known and not service.comes_whole and station_of(service.spelt(typed)) == station:
        return Offer(Station(service.spelt(typed)))
    said = Message("%(service)s lists no station %(code)s")
    raise NotFoundError(said.filled(service=service.title, code=printable(service.spelt(typed))))


def _having(service: Service, offer: Offer, variable: str | None) -> Offer:
    if offer.variables and variable not in (None, *offer.variables, *offer.on_request):
        said = Message("%(service)s has no %(variable)s for station %(code)s")
        raise NotFoundError(
            said.filled(service=service.title, variable=variable, code=offer.station.code)
        )
    return offer


def _without_namesakes(
    connection: Connection,
    service: Service,
    wanted: Wanted,
    offers: Sequence[Offer],
    report: FetchReport,
) -> Iterator[Offer]:
    """ANA and USGS both number their stations with eight digits, and some numbers are in both."""
    station_of = station_finder(connection)
    taken = {each.code for each in list_enrolments(connection) if each.service != service.name}
    for code, offer in {each.station.code: each for each in offers}.items():
        own = find_series(connection, stations=[station_of(code)])
        is_anas = (
            service.name != "ana"
            and station_of(code) == code
            and any(last_month_from(connection, each, ("reviewed", "raw")) for each in own)
        )
        if code in taken or is_anas:
            said = Message("station %(code)s has another service's data, and may be another river")
            report.fail(said.filled(code=code))
            continue
        held = [each.variable for each in own if each.variable in service.variables]
        variables = [wanted.variable] if wanted.variable else offer.variables or held
        yield replace(offer, variables=variables or service.variables[:1])
