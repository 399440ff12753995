"""Turning what a user names (a station, a variable, a month) into what a step works on."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from datetime import date, timedelta

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message, joined
from hydromon.months import add_months, cut_off_date, is_lone, month_of
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.work import Work
from hydromon.station import Station
from hydromon.store.aliases import aliases_by_code
from hydromon.store.database import Connection
from hydromon.store.observations import RecordEnd, record_ends
from hydromon.store.stations import Series, basins, duties_by_code, find_series, stations_by_code
from hydromon.variables import variable_named

_ANA_DIGITS = 8
_FEWEST_ANA_DIGITS = 5


def known_spellings(codes: Iterable[str], known: Collection[str]) -> dict[str, str]:
    """The station that each code stands for, so that no station is split in two.

    Letter case does not tell codes apart, nor do the leading zeros that spreadsheets drop.
    """
    stations = {_identity(code): code for code in known}
    return {
        code: code if code in known else stations.setdefault(_identity(code), code)
        for code in sorted(codes, key=lambda code: (-len(code), code))
    }


def spelling_among(known: Collection[str]) -> Callable[[str], str]:
    stations = {_identity(code): code for code in known}
    return lambda code: code if code in known else stations.get(_identity(code), code)


def known_spelling(code: str, known: Collection[str]) -> str:
    return spelling_among(known)(code)


def _identity(code: str) -> str:
    could_be_ana = code.isascii() and code.isdigit() and len(code) >= _FEWEST_ANA_DIGITS
    return code.zfill(_ANA_DIGITS) if could_be_ana else code.casefold()


def station_coded(connection: Connection, code: str) -> Station:
    """An alias gives the station that it stands for."""
    code = code.strip()
    exact = stations_by_code(connection, [code]) if code.isprintable() else {}
    known = exact or stations_by_code(connection)
    if station := known.get(known_spelling(code, known)):
        return station
    aliases = aliases_by_code(connection)
    if alias := aliases.get(known_spelling(code, aliases)):
        return known[alias.station]
    raise NotFoundError(
        Message(
            "there is no station %(code)s: `hydromon station list` shows them all", code=repr(code)
        )
    )


def one_series(connection: Connection, code: str, variable: str | None = None) -> Series:
    """The variable may be left out where the station has only one."""
    found = _series(connection, [code], variable, None)
    if not found:
        raise NotFoundError(
            Message(
                "station %(code)s has no %(variable)s yet",
                code=code,
                variable=variable or Message("data"),
            )
        )
    if len(found) > 1:
        variables = joined(
            ", ", (Message("%(variable)s", variable=each.variable) for each in found)
        )
        raise InputError(
            Message(
                "station %(code)s has %(variables)s: choose one with --variable",
                code=code,
                variables=variables,
            )
        )
    return found[0]


def select_series(
    installation: Installation,
    stations: Collection[str] | None = None,
    variable: str | None = None,
    basin: str | None = None,
) -> list[Series]:
    """All of them, unless narrowed. An unknown station, variable or basin is refused."""
    with installation.database.snapshot() as connection:
        return _series(connection, stations, variable, basin)


def in_service(installation: Installation, series: Iterable[Series]) -> list[Series]:
    """Without those of closed stations."""
    with installation.database.snapshot() as connection:
        duties = duties_by_code(connection)
    return [each for each in series if duties[each.station].status == "open"]


def published_series(installation: Installation, basin: str | None) -> list[Series]:
    """Those that the bulletin of a basin, or of the network, is about."""
    with installation.database.snapshot() as connection:
        duties, series = duties_by_code(connection), _series(connection, None, None, basin)
    return [each for each in series if duties[each.station].is_published]


def latest_month(connection: Connection, through: date) -> date | None:
    """The last, up to `through`, in which an open station has a value."""
    return latest_among(record_ends(connection, through))


def latest_among(ends: list[RecordEnd]) -> date | None:
    """A lone value, a year after the rest of its record, is more likely under the wrong year.

    Such values count only where most stations have one for that month.
    """
    stations = {each.station for each in ends}
    alone: dict[date, set[str]] = defaultdict(set)
    months = []
    for each in ends:
        if is_lone(each.last, each.previous):
            alone[each.last].add(each.station)
            months += [each.previous] if each.previous else []
        else:
            months.append(each.last)
    months += [month for month, codes in alone.items() if len(codes) > max(len(stations) / 2, 1)]
    return max(months or alone, default=None)


def select_month(work: Work, month: date | None) -> date:
    """By default, the `latest_month` that has ended."""
    if month:
        refuse_future(work, month)
    through = month or add_months(work.this_month, -1)
    with work.database.snapshot() as connection:
        last = latest_month(connection, through)
    if last is None:
        raise InputError(
            Message(
                "there are no data up to %(through)s: add some with `hydromon ingest`",
                through=f"{through:%Y-%m}",
            )
        )
    return month or last


def select_cut_off(work: Work, month: date | None, through: date | None) -> tuple[date, int]:
    """The last whole month of data, and how many days of the next may be seen."""
    if through is None:
        return select_month(work, month), 0
    if through > work.today:
        raise InputError(
            Message("%(day)s is in the future: name the last day of data", day=str(through))
        )
    following = through + timedelta(1)
    ended = add_months(month_of(following), -1)
    if month not in (None, ended):
        raise InputError(
            Message(
                "with data through %(day)s the last whole month is %(ended)s, not %(month)s: "
                "leave out --month, or change --through",
                day=str(through),
                ended=f"{ended:%Y-%m}",
                month=f"{month:%Y-%m}",
            )
        )
    return select_month(work, ended), (through - cut_off_date(ended, 0)).days


def refuse_future(work: Work, month: date) -> None:
    if month > work.this_month:
        raise InputError(
            Message(
                "%(month)s is in the future: name the last month of data", month=f"{month:%Y-%m}"
            )
        )


def _series(
    connection: Connection,
    stations: Collection[str] | None,
    variable: str | None,
    basin: str | None,
) -> list[Series]:
    codes = [station_coded(connection, code).code for code in stations] if stations else None
    if variable is not None:
        variable_named(variable)
    if basin is not None and basin not in (known := basins(connection)):
        raise NotFoundError(
            Message(
                "no station is in basin %(basin)s; the basins are %(known)s",
                basin=repr(basin),
                known=known,
            )
        )
    return find_series(connection, stations=codes, variable=variable, basin=basin)
