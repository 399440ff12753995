"""The fetch step: asking ANA's service for what is new or revised since the last time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import groupby

from hydromon.errors import HydromonError, InputError, NotFoundError
from hydromon.messages import Message, joined
from hydromon.months import add_months, month_of
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.report import IngestReport, count_changes
from hydromon.pipeline.intake.stations import complete_station
from hydromon.pipeline.selection import known_spelling
from hydromon.pipeline.work import Work
from hydromon.readers import read
from hydromon.readers.cells.codes import ana_code
from hydromon.settings.steps import AnaSettings
from hydromon.sources.ana import SERIES_PATHS, AnaService, LoginError, Reply
from hydromon.station import Station
from hydromon.store.fetches import Fetched, fetched_series, save_fetched
from hydromon.store.overview import overview
from hydromon.store.revisions import lock_record
from hydromon.store.stations import ensure_series, stations_by_code

# ANA publishes a month well after it ends, so the latest ones are asked for again.
_OVERLAP_MONTHS = 3


@dataclass
class FetchReport:
    station: str
    variable: str
    deliveries: list[IngestReport] = field(default_factory=list)
    failure: Message | None = None

    @property
    def message(self) -> Message:
        counts = count_changes([each for report in self.deliveries for each in report.series])
        ending = self.failure and Message("then failed: %(failure)s", failure=self.failure)
        return joined(", ", [counts, ending])


def has_credentials(settings: AnaSettings) -> bool:
    return bool(settings.identifier and settings.password)


def fetch(
    work: Work, stations: Sequence[str] = (), variable: str | None = None, since: date | None = None
) -> list[FetchReport]:
    """Fetch the stations named or, by default, every series that was fetched before.

    One series' failure stops no other, and what came before it is kept.
    """
    with work.database.exclusive("fetch"), _service(work.settings.ana) as service:
        with work.database.snapshot() as connection:
            known = {(each.station, each.variable): each for each in fetched_series(connection)}
        reports = [FetchReport(*key) for key in _wanted(work, list(known), stations, variable)]
        for report in work.track("Fetching", reports, len(reports)):
            try:
                fetched = known.get((report.station, report.variable))
                _catch_up(work, service, fetched or _begin(work, service, report), since, report)
            except LoginError:
                raise
            except HydromonError as error:
                report.failure = error.message
    return reports


def _service(settings: AnaSettings) -> AnaService:
    if not (settings.identifier and settings.password):
        raise InputError(
            Message(
                "ANA's service needs a login: set HYDROMON_ANA__IDENTIFIER and "
                "HYDROMON_ANA__PASSWORD"
            )
        )
    return AnaService(
        settings.url,
        settings.identifier.get_secret_value(),
        settings.password.get_secret_value(),
        timeout=settings.timeout_seconds,
        attempts=settings.attempts,
    )


def _wanted(
    work: Work, known: list[tuple[str, str]], stations: Sequence[str], variable: str | None
) -> list[tuple[str, str]]:
    if variable and variable not in SERIES_PATHS:
        raise InputError(
            Message(
                "ANA's service has no %(variable)s: use %(choices)s",
                variable=variable,
                choices=", ".join(SERIES_PATHS),
            )
        )
    if not stations:
        return [key for key in known if variable in (None, key[1])]
    wanted = []
    for padded in dict.fromkeys(map(ana_code, stations)):
        with work.database.snapshot() as connection:
            code = known_spelling(padded, stations_by_code(connection))
            measured = [row.variable for row in overview(connection, code)]
        served = [name for name in SERIES_PATHS if name in measured] or ["flow"]
        wanted += [(code, name) for name in ([variable] if variable else served)]
    return wanted


def _begin(work: Work, service: AnaService, report: FetchReport) -> Fetched:
    """A series new to fetching takes up where its files left off, or else at `first_year`."""
    code, variable = report.station, report.variable
    told = service.station(code)
    with work.database.transaction() as connection:
        lock_record(connection)
        if told is None and not stations_by_code(connection, [code]):
            raise NotFoundError(Message("ANA's inventory has no station %(code)s", code=code))
        complete_station(connection, work.author, replace(told or Station(code), code=code))
        ensure_series(connection, [(code, variable)])
        [row] = [row for row in overview(connection, code) if row.variable == variable]
    start = row.last_month or date(work.settings.ana.first_year, 1, 1)
    return Fetched(code, variable, start, start, _today(work))


def _catch_up(
    work: Work, service: AnaService, fetched: Fetched, since: date | None, report: FetchReport
) -> None:
    for reply, reached in _replies(work, service, fetched, since):
        if reply and not reply.empty:
            report.deliveries.append(ingest(work, reply.content, reply.name))
        with work.database.transaction() as connection:
            save_fetched(connection, reached)


def _replies(
    work: Work, service: AnaService, fetched: Fetched, since: date | None
) -> Iterator[tuple[Reply | None, Fetched]]:
    """Each reply, with how far the series has got once it is stored."""
    today, series = _today(work), (fetched.station, fetched.variable)
    first = since or max(fetched.first_month, add_months(fetched.last_month, -_OVERLAP_MONTHS))
    if fetched.first_month == fetched.last_month:
        fetched = replace(fetched, first_month=first, last_month=first)
    for reply in service.series(*series, min(first, fetched.last_month), today):
        fetched = replace(fetched, last_month=max(fetched.last_month, month_of(reply.last)))
        yield reply, fetched
    for notice in service.series(*series, fetched.revisions_through, today, by_update=True):
        # It may hold only the rows that changed, so their months are asked for whole.
        revised = [] if notice.empty else read(notice.content, notice.name).readings
        for _, year in groupby(sorted({each.month for each in revised}), lambda month: month.year):
            months = list(year)
            yield from (
                (reply, fetched) for reply in service.series(*series, months[0], months[-1])
            )
        fetched = replace(fetched, revisions_through=min(notice.last, today))
        yield None, fetched


def _today(work: Work) -> date:
    return work.installation.local(work.now).date()
