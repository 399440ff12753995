"""Storing what a file says: its stations, readings, timed values, curves and indices."""

from collections import defaultdict
from dataclasses import replace
from datetime import date

from hydromon.pipeline.intake.revise import Touched
from hydromon.pipeline.intake.stations import complete_station, facts_to_add
from hydromon.pipeline.selection import known_spellings
from hydromon.pipeline.work import Work
from hydromon.readers import Parsed
from hydromon.readings import UNSTATED, Reading
from hydromon.station import Station
from hydromon.store.aliases import aliases_by_code
from hydromon.store.database import Connection
from hydromon.store.deliveries import Carrier
from hydromon.store.indices import add_index
from hydromon.store.ratings import add_segments, stations_rated_by
from hydromon.store.readings import (
    StoredReading,
    add_confirmation,
    add_readings,
    has_readings,
    months_delivered,
    standing_readings,
)
from hydromon.store.stations import Series, ensure_series, find_series, stations_by_code
from hydromon.store.timed import add_timed


def keep(
    work: Work, connection: Connection, carrier: Carrier, parsed: Parsed, touched: Touched
) -> tuple[dict[str, str], list[str]]:
    """Add to `touched`. Return the station that each of the file's codes stands for; the new."""
    written = {
        each.station for kind in (parsed.readings, parsed.timed, parsed.ratings) for each in kind
    }
    known = stations_by_code(connection, written, unlisted=True)
    if known.keys() != written:
        known = stations_by_code(connection, unlisted=True)
    codes, aliases = known_spellings(written, known), aliases_by_code(connection)
    owners = {code: aliases[to].station if to in aliases else to for code, to in codes.items()}
    listed = stations_by_code(connection, owners.values())
    for code, owner in owners.items():
        told = replace(parsed.stations.get(code, Station(code)), code=owner)
        if owner not in listed or facts_to_add(listed[owner], told):
            complete_station(connection, work.author, told)
    readings: dict[tuple[str, str], list[Reading]] = defaultdict(list)
    for reading in parsed.readings:
        code = codes[reading.station]
        renamed = reading if code == reading.station else replace(reading, station=code)
        readings[code, reading.variable].append(renamed)
    series = ensure_series(
        connection, {*readings, *((codes[e.station], e.variable) for e in parsed.timed)}
    )
    firsts = {}
    for key, group in readings.items():
        if has_readings(connection, series[key]):
            _keep_readings(connection, carrier, series[key], group)
            touched.first_readings.pop(series[key], None)
        else:
            firsts[series[key]] = group
        touched.add(series[key], (each.month for each in group))
    add_readings(connection, carrier, firsts)
    touched.first_readings |= firsts
    for code, variable, timed in parsed.timed:
        own = series[codes[code], variable]
        touched.add(own, add_timed(connection, carrier, own, timed))
    segments = [replace(each, station=codes[each.station]) for each in parsed.ratings]
    add_segments(connection, carrier, segments)
    touched.curves |= {each.station for each in segments}
    for index in parsed.indices:
        add_index(connection, carrier, index)
    return owners, sorted({*owners.values()} - listed.keys())


def touch_all_of(connection: Connection, delivery: int, touched: Touched) -> None:
    """Add whatever a delivery ever said."""
    months = months_delivered(connection, delivery)
    for series in find_series(connection, unlisted=True):
        if series.id in months:
            touched.add(series, months[series.id])
    touched.curves |= stations_rated_by(connection, delivery)


def _keep_readings(
    connection: Connection, carrier: Carrier, series: Series, readings: list[Reading]
) -> None:
    """Readings that only repeat what stands are confirmed rather than stored again."""
    groups: dict[tuple[date, int], list[Reading]] = defaultdict(list)
    for reading in readings:
        groups[reading.month, reading.level].append(reading)
    standing = standing_readings(connection, [series], min(groups)[0], max(groups)[0])
    fresh, confirmed = [], []
    for (month, level), group in groups.items():
        earlier = [e for e in standing.get(month, ()) if e.carrier.delivery < carrier.delivery]
        last_word = _last_word(earlier, level)
        if [stored.reading for stored in last_word] == group:
            confirmed += [stored.id for stored in last_word]
        else:
            fresh += group
    add_readings(connection, carrier, {series: fresh})
    if confirmed:
        add_confirmation(connection, carrier, series, confirmed)


def _last_word(standing: list[StoredReading], level: int) -> list[StoredReading]:
    """The latest delivery's readings at a level. An operator's table answers every level."""
    rivals = [each for each in standing if level in (UNSTATED, each.reading.level)]
    return [each for each in rivals if each.carrier == rivals[-1].carrier]
