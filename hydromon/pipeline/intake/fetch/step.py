"""The fetch step: enrol what is named, and ask each service for what is new or revised."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from hydromon.errors import HydromonError, InputError, NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.intake.fetch.enrol import (
    Wanted,
    chosen_offers,
    enrol,
    enrol_everything,
    list_again,
)
from hydromon.pipeline.intake.fetch.errands import Runner, Shift
from hydromon.pipeline.intake.fetch.occasion import opened_service, station_finder
from hydromon.pipeline.intake.fetch.report import FetchReport
from hydromon.pipeline.selection import known_spelling, refuse_future
from hydromon.pipeline.work import Work
from hydromon.sources.breaker import ServiceError
from hydromon.sources.login import LoginError, forget_refusals
from hydromon.sources.registry import SERVICES
from hydromon.sources.service import Offer
from hydromon.station import Station
from hydromon.store.database import Connection, DatabaseError
from hydromon.store.enrolments import EVERYTHING, Enrolment, drop_enrolment, list_enrolments
from hydromon.store.stations import Duties, duties_by_code, stations_by_code

_ALL_ENROLLED = Wanted()
_LISTING_LASTS = timedelta(30)


def fetch(work: Work, wanted: Wanted = _ALL_ENROLLED, shift: Shift | None = None) -> FetchReport:
    """No failure stops another series or service, and what came before it is kept."""
    report = FetchReport()
    if not shift:
        forget_refusals(work.installation.service_tokens)
    for name, own in _by_service(work, wanted).items():
        # A scheduler does not wait for an operator's fetch, which may take hours.
        with work.database.exclusive(f"fetch {name}", wait=not shift) as taken:
            report.unfinished |= not taken
            try:
                if taken:
                    with opened_service(work, name, wanted.since) as service:
                        _fetch(Runner(work, service, report, shift), own)
            except DatabaseError:
                raise
            except HydromonError as error:
                report.fail(error.message)
    return report


def preview(work: Work, wanted: Wanted, report: FetchReport) -> Iterator[tuple[str, Offer]]:
    """The stations that a fetch would take, each with its service."""
    forget_refusals(work.installation.service_tokens)
    for name, own in _by_service(work, wanted).items():
        enrolled = _enrolled(work, name)
        if own.names_stations or (SERVICES[name].comes_whole and enrolled.keys() <= {EVERYTHING}):
            with opened_service(work, name) as service:
                named = own.names_stations
                offers = (
                    chosen_offers(work, service, own, report)
                    if named
                    else service.offers(None, None)
                )
        else:
            with work.database.snapshot() as connection:
                stations, station_of = stations_by_code(connection), station_finder(connection)
            offers = [
                Offer(
                    replace(stations.get(station_of(code), Station(code)), code=code),
                    each.variables,
                    each.details,
                )
                for code, each in enrolled.items()
            ]
        yield from ((name, each) for each in offers)


def stop_fetching(work: Work, wanted: Wanted) -> int:
    """End the enrolment of the stations named, or of all of a service's. Their data stay."""
    if wanted.is_by_place or wanted.variable or not (wanted.stations or wanted.service):
        raise InputError(Message("--stop takes --station, or --source alone"))
    ended = []
    for name, own in _by_service(work, wanted).items():
        enrolled = _enrolled(work, name)
        with work.database.snapshot() as connection:
            codes = [_enrolled_as(connection, code, enrolled) for code in own.stations] or enrolled
        for code in dict.fromkeys(codes):
            if code not in enrolled:
                raise NotFoundError(Message("%(code)s is not enrolled by itself", code=repr(code)))
            ended.append(enrolled[code])
    with work.database.transaction() as connection:
        for each in ended:
            drop_enrolment(connection, each)
    return len(ended)


def _by_service(work: Work, wanted: Wanted) -> dict[str, Wanted]:
    """A station named with no service is ANA's, unless it is enrolled with another."""
    if wanted.since:
        refuse_future(work, wanted.since)
    with work.database.snapshot() as connection:
        enrolled = {(each.service, each.code) for each in list_enrolments(connection)}
    if wanted.service or wanted.is_by_place:
        found = {wanted.service or "ana": wanted}
    elif wanted.stations:
        services = {code: service for service, code in enrolled}
        with work.database.snapshot() as connection:
            named = {
                code: services.get(_enrolled_as(connection, code, services), "ana")
                for code in wanted.stations
            }
        found = {
            name: replace(wanted, stations=[code for code in named if named[code] == name])
            for name in named.values()
        }
    else:
        found = {name: wanted for name in SERVICES if any(name == each for each, _ in enrolled)}
    able = {name: e for name, e in found.items() if e.variable in (None, *SERVICES[name].variables)}
    if found and not able:
        service = SERVICES[next(iter(found))]
        said = Message("%(service)s gives no %(variable)s: use %(choices)s")
        choices = ", ".join(service.variables)
        raise InputError(
            said.filled(service=service.title, variable=wanted.variable, choices=choices)
        )
    return able


def _enrolled_as(connection: Connection, code: str, enrolled: Collection[str]) -> str:
    """The code itself or, failing that, another that stands for the same station."""
    if (spelt := known_spelling(code, enrolled)) in enrolled:
        return spelt
    station_of = station_finder(connection)
    return next((each for each in enrolled if station_of(each) == station_of(code)), code)


def _enrolled(work: Work, service: str) -> dict[str, Enrolment]:
    with work.database.snapshot() as connection:
        return {each.code: each for each in list_enrolments(connection, service)}


def _fetch(runner: Runner, wanted: Wanted) -> None:
    work, service = runner.work, runner.service
    named = None
    if wanted.names_stations:
        offers = chosen_offers(work, service, wanted, runner.report)
        enrol(work, service, offers)
        if not (named := {each.station.code for each in offers}):
            return
    elif service.comes_whole and not _enrolled(work, service.name):
        enrol_everything(work, service)
    _list_again(
        runner, [e for e in _enrolled(work, service.name).values() if not e.listed_on], named
    )
    enrolments = list(_enrolled(work, service.name).values())

    with work.database.snapshot() as connection:
        station_of, duties = station_finder(connection), duties_by_code(connection)

    def is_wanted(code: str, variable: str) -> bool:
        """A closed station is fetched only when it is named."""
        is_open = duties.get(station_of(code), Duties()).status == "open"
        return (is_open if named is None else code in named) and wanted.variable in (None, variable)

    runner.run(enrolments, is_wanted)
    if not (runner.report.unfinished or runner.report.failures):
        stale = service.occasion.today - _LISTING_LASTS
        _list_again(
            runner, [e for e in enrolments if e.details and (e.listed_on or stale) < stale], named
        )


def _list_again(runner: Runner, enrolments: Sequence[Enrolment], named: set[str] | None) -> None:
    """One that is put off, or fails, is fetched as it was last listed."""
    for each in enrolments if named is None else ():
        if runner.shift and runner.shift.is_over:
            return
        try:
            list_again(runner.work, runner.service, each)
        except LoginError:
            raise
        except ServiceError as error:
            runner.report.fail(error.message)
