"""From a file to what may be stored of it."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np

from hydromon.errors import InputError
from hydromon.messages import Message, joined, shortened
from hydromon.months import month_of
from hydromon.pipeline.selection import spelling_among
from hydromon.readers import Limits, Parsed, ReadOptions, Remark, read
from hydromon.readers.options import MEGABYTE, KnownStation
from hydromon.readings import Reading, is_empty
from hydromon.settings import Settings
from hydromon.store.aliases import aliases_by_code
from hydromon.store.database import Connection
from hydromon.store.readings import variables_delivered
from hydromon.store.stations import stations_by_code

_MONTH_TO_COME = Message("%(month)s is in the future")
_DAYS_TO_COME = Message("%(month)s has values for days in the future")


def read_file(path: Path, settings: Settings) -> bytes:
    """A file's bytes. One that is over the limit is refused without being read through."""
    most = settings.ingest.max_file_mb
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > most * MEGABYTE
            # A pipe has no size, so the reading is bounded too.
            content = b"" if too_large else file.read(most * MEGABYTE + 1)
    except OSError as error:
        raise InputError(joined(": ", [path, (error.strerror or str(error)).lower()])) from None
    if too_large:
        raise InputError(
            Message(
                "%(path)s: over the limit of %(most)s MB (the setting ingest.max_file_mb)",
                path=path,
                most=most,
            )
        )
    return content


def parse(
    content: bytes,
    name: str,
    options: ReadOptions,
    settings: Settings,
    today: date,
    *,
    skip_bad_rows: bool,
) -> Parsed:
    most = settings.ingest
    limits = Limits(most.max_file_mb * MEGABYTE, most.max_unzipped_mb * MEGABYTE, most.max_nesting)
    parsed = read(content, name, options, limits)
    _leave_out_the_future(parsed, name, today)
    if not parsed.has_values or (parsed.problems and not skip_bad_rows):
        heading = Message("%(file)s: nothing was stored. Mend these rows:")
        if parsed.has_values:
            heading = Message(
                "%(file)s: nothing was stored. Mend these rows, or leave them out with "
                "--skip-bad-rows:"
            )
        raise InputError(joined("\n  ", [heading.filled(file=name), *shortened(parsed.problems)]))
    return parsed


def known_stations(
    connection: Connection, before: int | None = None
) -> Callable[[str], KnownStation]:
    """What the deliveries so far, or those `before` one, say of stations. Few files need to ask."""

    @cache
    def finder() -> Callable[[str], KnownStation]:
        variables, stations = variables_delivered(connection, before), stations_by_code(connection)
        aliases = aliases_by_code(connection).values()
        for each in aliases:
            both = {*variables.get(each.station, ()), *variables.get(each.code, ())}
            variables[each.station] = sorted(both)
        known = {
            code: KnownStation(tuple(variables.get(code, ())), station.drainage_area_km2)
            for code, station in stations.items()
        }
        known |= {each.code: known[each.station] for each in aliases}
        spelling = spelling_among(known)
        return lambda code: known.get(spelling(code), KnownStation())

    return lambda code: finder()(code)


def _leave_out_the_future(parsed: Parsed, name: str, today: date) -> None:
    """Values that cannot have been measured yet are bad rows; empty rows for them are nothing."""
    # A day's grace, for stations to the east.
    last_day, kept, causes = today + timedelta(1), [], {}
    for reading in parsed.readings:
        if reading.month > today and not (reading.days and reading.month == last_day):
            if not is_empty(reading):
                causes[reading.line] = _MONTH_TO_COME.filled(month=f"{reading.month:%Y-%m}")
        elif reading.month >= month_of(today) and _has_days_after(reading, last_day):
            causes[reading.line] = _DAYS_TO_COME.filled(month=f"{reading.month:%Y-%m}")
        else:
            kept.append(reading)
    parsed.readings = kept
    for at, series in enumerate(parsed.timed):
        early = series.timed.clock < np.datetime64(last_day + timedelta(1))
        if not early.all():
            late = series.timed[~early]
            months = np.datetime_as_string(late.clock, "M").tolist()
            for line, month in zip(late.lines.tolist(), months, strict=True):
                causes[line] = _DAYS_TO_COME.filled(month=month)
            parsed.timed[at] = series._replace(timed=series.timed[early])
    parsed.timed = [series for series in parsed.timed if len(series.timed)]
    for index in parsed.indices:
        for month in [month for month in index.values if month > today]:
            del index.values[month]
            parsed.problems.append(
                Remark(name, None, _MONTH_TO_COME.filled(month=f"{month:%Y-%m}"))
            )
    parsed.problems += [Remark(name, line, cause) for line, cause in sorted(causes.items())]


def _has_days_after(reading: Reading, last_day: date) -> bool:
    return any(
        day is not None for day in (reading.days or ())[(last_day - reading.month).days + 1 :]
    )
